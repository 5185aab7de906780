"""What the Numba kernels stand on: their cache, their memory layout and their vector type."""
