"""The rivals of a transparent boundary: layers that absorb."""
