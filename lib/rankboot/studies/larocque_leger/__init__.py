"""Larocque and Léger: bootstrap estimates of the power of a rank test in a randomized block design."""
