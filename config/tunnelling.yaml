# The resonances of a double barrier: a long packet passes only where the gap holds a standing wave.
name: tunnelling
methods: []
scans:
  double-barrier:
    dimensions: 1
    domain: [-125, 10]
    t_max: 120
    initial: exp(-(x + 62)^2/256 + i*k*x)
    potential: height * (0.75 < abs(x) < 1)
    tolerance: 1e-4
    snapshots: [0, 4, 8, 10, 12, 14, 16, 18, 20, 22, 24, 28, 32, 40, 50, 60, 80, 100]
    parameters:
      k: {first: 1, last: 4, count: 31}
      height: [8, 16]
