"""Light in a graded-index fibre whose core narrows over 2 mm, until it guides no more."""

import numpy as np

import schrodinger_tbc

CLADDING, CORE, RADIUS, LENGTH = 1.444, 1.449, 4.5, 2000


def taper(x, y, z):
    radius = RADIUS * (1 - 0.65 * z / LENGTH)
    return CLADDING + (CORE - CLADDING) * np.exp(-(x**2 + y**2) / radius**2)


run = schrodinger_tbc.solve(
    units={"wavelength": "1.55 um", "index": CLADDING, "length": "um"},
    index=taper,
    initial="exp(-(x^2 + y^2)/5.5^2)",
    domain=(-20, 20),
    t_max=LENGTH,
    snapshots=np.linspace(0, LENGTH, 8),
    tolerance=1e-3,
)
run.to_netcdf("tapered_fibre.nc")
print(f"{1 - run.energy[-1].item():.0%} of the power has left the window")
