"""The public procedures, their result objects and their input checks."""
