"""Interval arithmetic on expressions, which finds the detail that samples would miss."""
