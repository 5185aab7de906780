"""One run: its settings, its stepping loop and its file."""
