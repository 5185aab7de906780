"""Initial fields, potentials and exact solutions."""
