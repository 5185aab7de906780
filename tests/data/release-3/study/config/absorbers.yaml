# Transparent boundaries against absorbing layers, for the same number of extra unknowns.
name: absorbers
custom_profiles:
  # At the speed 1 a packet is slow, and spreads faster than it moves. At 12 it is fast.
  head-on: [{widths: [1.5, 1.5]}]
  diagonal: [{widths: [1.2, 1.2], direction: 45}]
  grazing: [{centre: [-3, 2], widths: [1.2, 1.4], direction: 8}]
methods: [TBC-NP-EXP, PML-EXP, CAP-FFT]
profiles: [head-on, diagonal, grazing]
speeds: [1, 12]
domain: [[-9, 9], [-9, 9]]
points: [160, 160]
t_max: 5
pade_order: 16
layer_points: 16
convergence: {nt: [256]}
evolution: {nt: 256}
contours: []
sweeps:
  extra_unknowns: [2, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96]
