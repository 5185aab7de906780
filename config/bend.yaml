# The loss of a standard step-index fibre against the radius of its bend, in dB/µm. The box need only
# hold the core, though the light leaves it at the distance where the bend lets it radiate.
name: bend
methods: []
scans:
  loss:
    units: {wavelength: 1.55 um, index: 1.444, length: um}
    index: where(x^2 + y^2 < 4.1^2, 1.4492, 1.444)
    domain: [-6, 6]
    bend_radius: 1000*radius_in_mm
    modes: {count: 1}
    tolerance: 1e-3
    parameters:
      radius_in_mm: {first: 5, last: 20, count: 7}
