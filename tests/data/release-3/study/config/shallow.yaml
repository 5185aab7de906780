# A profile of your own: a packet that meets the upper edge at 15 degrees, where HF is weakest.
name: shallow
custom_profiles:
  grazing:
    - {amplitude: 1, centre: [-7, 0], widths: [1.5, 1.2], chirp: [0, 0], direction: 15}
methods: [HF-CP-TR, TBC-NP-TR, TBC-NP-EXP]
profiles: [grazing]
speeds: [6]
domain: [[-14, 20], [-8, 5]]
points: [224, 96]
t_max: 4
pade_order: 30
convergence: {nt: [256, 512, 1024, 2048, 4096, 8192]}
evolution: {nt: 4096}
contours: [{profile: grazing, speed: 6, times: [1, 2, 3, 4], scale: 1}]
