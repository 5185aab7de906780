"""The bound states and the resonances of a static Hamiltonian, to a tolerance."""
