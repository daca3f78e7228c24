"""The closing chapter: the five papers put to work on one another."""
