"""From a Hamiltonian to the system y′ = Ly: meshes, axis matrices and the sampled potential."""
