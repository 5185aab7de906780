"""A solve with a uniform force, as a term of the operator or in a frame that moves with it."""
