# The dispersion curves of a step-index fibre, against its normalised frequency v. The core has the
# depth 1 and the radius v, so that −E is the normalised propagation constant b. Each LP mode with
# an angular dependence comes twice, and each but the first has a cut-off, below which it is NaN.
name: fibre
methods: []
scans:
  dispersion:
    potential: -(x^2 + y^2 < v^2)
    domain: [-1.3*v, 1.3*v]
    modes: {count: 6}
    tolerance: 1e-3
    parameters:
      v: {first: 1, last: 6, count: 21}
