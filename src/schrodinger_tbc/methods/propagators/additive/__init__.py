"""The propagator for driven and nonlinear problems on graded meshes."""
