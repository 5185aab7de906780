"""Nodes, bases and norms."""
