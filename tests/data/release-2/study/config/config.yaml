name: small
methods: []
scans:
  eckart:
    dimensions: 1
    domain: [-11, 9]
    edges: open
    t_max: 2
    nt: 9
    initial: exp(-(x + 6)^2 + k*i*x)
    potential: height/cosh(x)^2
    tolerance: 1e-6
    samples: 50
    parameters: {height: [6, 9], k: 3}
