"""LGL points and the modal basis."""
