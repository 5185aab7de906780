"""The jobs of a comparison that are more than one solve of a profile."""
