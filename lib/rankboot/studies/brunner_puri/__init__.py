"""Brunner and Puri, "A class of rank-score tests in factorial designs"."""
