"""A problem in its own units. It is converted on the way in and out, and no solver knows."""
