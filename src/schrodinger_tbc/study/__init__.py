"""A grid of runs, and what is concluded from it."""
