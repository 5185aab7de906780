"""What is known of the initial field and of the potential before solving."""
