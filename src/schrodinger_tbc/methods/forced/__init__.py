"""A solve with a uniform force, which is made in a frame that moves with it."""
