"""Boundary families and time schemes."""
