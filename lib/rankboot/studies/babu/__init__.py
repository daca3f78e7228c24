"""Babu, Padmanabhan and Puri, "Robust one-way ANOVA under possibly non-regular conditions"."""
