# The dispersion curves of a step-index fibre whose core has a radius of 4.1 µm: each mode's effective
# index against the wavelength. A mode that depends on the angle comes twice. Each but the first has a
# cut-off, beyond which it is NaN.
name: fibre
methods: []
scans:
  dispersion:
    units: {wavelength: wavelength um, index: 1.444, length: um}
    index: where(x^2 + y^2 < 4.1^2, 1.449, 1.444)
    domain: [-5.3, 5.3]
    modes: {count: 6}
    tolerance: 1e-3
    parameters:
      wavelength: {first: 0.6, last: 1.6, count: 21}
