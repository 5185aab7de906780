# The comparison of absorbers.yaml, over a time in which even the slowest waves leave.
name: absorbers-long
custom_profiles:
  diagonal: [{widths: [1, 1], direction: 45}]
methods: [TBC-NP-EXP, PML-EXP, CAP-FFT]
profiles: [diagonal]
speeds: [0, 4]
domain: [[-5.5, 5.5], [-5.5, 5.5]]
points: [72, 72]
t_max: 500
pade_order: 16
layer_points: 16
convergence: {nt: [256]}
evolution: {nt: 256}
contours: []
sweeps:
  extra_unknowns: [2, 4, 8, 12, 16, 24, 32, 48, 64]
