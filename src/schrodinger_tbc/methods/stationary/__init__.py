"""What the stationary problems share, which are modes and scattering: how their meshes adapt."""
