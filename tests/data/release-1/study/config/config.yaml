# The default study. Another file given with --configfile is merged over this one.
name: quick # outputs go to results/<name>/
methods:
  - HF-CQ-BDF1
  - HF-CQ-BDF2
  - HF-CQ-TR
  - HF-CP-BDF1
  - HF-CP-BDF2
  - HF-CP-TR
  - TBC-NP-BDF1
  - TBC-NP-TR
  - TBC-NP-EXP
profiles: [CG-IIA, CG-IIB]
speeds: [4, 6]
domain: [[-10, 10], [-10, 10]]
points: [160, 160]
t_max: 5
pade_order: 30
# Second-order HF shows its order at small nt, before its floor. BDF1 needs large nt.
convergence: {nt: [384, 512, 768, 2048, 4096, 8192]}
evolution: {nt: 4096}
contours: [{profile: CG-IIB, speed: 6, times: [1, 2, 3, 4], scale: 4}]
