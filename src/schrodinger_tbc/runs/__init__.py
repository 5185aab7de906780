"""One run: its settings, its problem and its file."""
