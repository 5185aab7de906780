"""TBC-NP-EXP on any number of axes: exact free steps, and the choice of resolution."""
