"""Scans of the parameters of a user's own problem."""
