"""The package's version."""

__version__ = "1.4.0"
