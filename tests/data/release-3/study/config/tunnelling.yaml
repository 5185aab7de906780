# The resonances of a double barrier: a long packet passes only where the gap holds a standing wave.
name: tunnelling
methods: []
scans:
  double-barrier:
    dimensions: 1
    domain: [-62, 6]
    t_max: 100
    initial: exp(-(x + 32)^2/64 + i*k*x)
    potential: height * (0.75 < abs(x) < 1)
    tolerance: 1e-4
    snapshots: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 18, 20, 22, 24, 26]
    samples: 1000
    parameters:
      k: {first: 1, last: 4, count: 31}
      height: [8, 16]
