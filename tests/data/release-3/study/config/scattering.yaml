# A scan in 2D: where a packet leaves the box after it meets a round hill or a well off centre.
name: scattering
methods: []
scans:
  hill:
    domain: [[-9, 7], [-7, 7]]
    t_max: 4
    initial: exp(-((x + 4)^2 + (y - offset)^2)/2 + 3*i*x)
    potential: height * exp(-x^2 - y^2)
    tolerance: 1e-4
    snapshots: [0, 0.4, 0.6, 0.8, 1, 1.4, 2]
    parameters:
      height: {first: -10, last: 25, count: 8}
      offset: [0, 0.5, 1, 2]
