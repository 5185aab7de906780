# The study of arXiv:2405.16291: 8 methods x 4 profiles x 4 speeds x 10 values of nt.
name: paper
methods:
  - HF-CQ-BDF1
  - HF-CQ-BDF2
  - HF-CQ-TR
  - HF-CP-BDF1
  - HF-CP-BDF2
  - HF-CP-TR
  - TBC-NP-BDF1
  - TBC-NP-TR
profiles: [CG-IIA, CG-IIB, HG-IIA, HG-IIB]
speeds: [4, 8, 12, 16]
domain: [[-10, 10], [-10, 10]]
points: [200, 200]
t_max: 5
pade_order: 30
pade_scale: 1
convergence: {nt: [256, 512, 1024, 2048, 4096, 8192, 16384, 32768, 65536]}
evolution: {nt: 5001}
# The paper's text gives these two cases. The times are this project's choice.
contours:
  - {profile: CG-IIB, speed: 12, times: [0.5, 1, 1.5, 2], scale: 4}
  - {profile: HG-IIB, speed: 8, times: [1, 1.5, 2, 3], scale: 8}
