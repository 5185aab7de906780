"""A posed problem, what a survey finds in it, and the profiles with their exact solutions."""
