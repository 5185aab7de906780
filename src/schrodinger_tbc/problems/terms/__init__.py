"""The terms whose sum is a Hamiltonian."""
