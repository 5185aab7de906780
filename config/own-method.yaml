# A method of your own beside two of the paper's, on a free packet and on one that meets a hill.
name: own-method
custom_methods:
  CN-ABC:
    function: config/methods/crank_nicolson.py:solve
    order: 2
    options: {wavenumber: 2}
custom_profiles:
  free: [{centre: [-2, 0], widths: [1.2, 1.2]}]
  hill:
    initial: exp(-((x + 2)^2 + y^2) + i*c/2*x)
    potential: 4*exp(-(x - 1)^2 - y^2)
methods: [CN-ABC, HF-CP-TR, TBC-NP-TR]
profiles: [free, hill]
speeds: [4]
domain: [[-7, 7], [-7, 7]]
points: [96, 96]
t_max: 3
reference_tolerance: 1.0e-6
convergence: {nt: [32, 64, 128, 256, 512, 1024]}
evolution: {nt: 512}
contours: [{profile: hill, speed: 4, times: [1, 2, 3]}]
