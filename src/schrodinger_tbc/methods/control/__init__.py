"""What every search for a resolution shares: its loop and its limits."""
