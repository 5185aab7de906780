# The high-frequency boundary, the exact one and the matched layer, on problems with a potential.
name: potentials
custom_profiles:
  # A narrow hill scatters a packet to all angles.
  hill:
    initial: exp(-((x + 2)^2 + y^2)/1.2 + i*c/2*x)
    potential: 12*exp(-2*((x - 1)^2 + (y - 0.3)^2))
  # A ring holds a packet, which leaks out slowly.
  well:
    initial: exp(-(x^2 + y^2)/1.2 + i*c/8*x)
    potential: 3*(x^2 + y^2)^2*exp(-(x^2 + y^2)/1.8)
  # A well is shaken, and sheds its packet.
  driven:
    initial: exp(-(x^2 + y^2)/1.2)
    potential: -6*exp(-(x - 0.6*sin(c*t))^2 - y^2)
methods: [HF-CP-TR, TBC-NP-TR, TBC-NP-EXP, PML-EXP]
profiles: [hill, well, driven]
speeds: [4]
domain: [[-7.5, 7.5], [-7.5, 7.5]]
points: [128, 128]
t_max: 6
pade_order: 16
pade_scale: band
layer_points: 16
reference_tolerance: 1.0e-7
convergence: {nt: [256, 512, 1024, 2048, 4096, 8192]}
evolution: {nt: 2048}
contours: [{profile: hill, speed: 4, times: [1, 2, 4]}]
