name: small
methods: []
scans:
  levels:
    dimensions: 1
    units: {mass: 0.067 m_e, length: nm, time: fs, energy: meV}
    domain: [-8, 8]
    potential: 300*(abs(x) > half)
    modes: {count: 2}
    samples: 40
    parameters: {half: [4, 5]}
  pushed:
    dimensions: 1
    domain: [-16, 16]
    t_max: 1
    nt: 5
    initial: mode(0)
    potential: -6*sech(x)^2
    force: push*sin(3*t)
    observables: {place: x}
    overlaps: {ground: mode(0)}
    wavenumbers: {first: -2, last: 2, count: 5}
    tolerance: 1e-4
    samples: 80
    parameters: {push: [1]}
