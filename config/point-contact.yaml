# A gate narrows a wire in gallium arsenide, and closes its channels one by one. So the conductance
# falls in steps of 2e²/h. The first scan is at the Fermi energy, and the second maps all energies.
name: point-contact
methods: []
scans:
  steps: &contact
    units: {mass: 0.067 m_e, length: nm, energy: meV}
    potential: gate*(1 + (y/25)^2)*exp(-(x/70)^2)
    domain: [[-300, 300], [-60, 60]]
    edges: [open, wall]
    tolerance: 1e-3
    scatter: {energies: 14}
    parameters:
      gate: {first: 0, last: 12, count: 41}
  map:
    <<: *contact
    scatter:
      energies: {first: 0.5, last: 14, count: 150}
    parameters:
      gate: {first: 0, last: 12, count: 13}
