# Beyond the paper: the exact boundary by convolution, by Padé, and exactly in time.
name: exact
methods: [TBC-CQ-BDF1, TBC-CQ-TR, TBC-NP-BDF1, TBC-NP-TR, TBC-NP-EXP]
profiles: [CG-IIA, HG-IIB]
speeds: [4, 12]
domain: [[-10, 10], [-10, 10]]
points: [200, 200]
t_max: 5
pade_order: 30
convergence: {nt: [256, 512, 1024, 1536, 2048]}
evolution: {nt: 2048}
contours: [{profile: HG-IIB, speed: 4, times: [1, 2, 3, 5], scale: 4}]
sweeps:
  pade_order: [4, 8, 12, 16, 20, 30, 40, 60, 80]
  points: [64, 80, 96, 112, 128, 144, 160, 176, 200, 224]
spectra: [TBC-NP, HF-CP]
