"""The Hamiltonian on a graded mesh as one matrix, and the ways to invert it."""
