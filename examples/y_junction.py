"""A slab guide parts into two over 2 mm, and its mode is shared between the two arms.

The index has sharp edges, which move as the light goes on. The script prints the power that ends in
each arm's lowest mode.
"""

import numpy as np

import schrodinger_tbc

CORE, CLADDING, LENGTH = 1.455, 1.444, 2000
slab = {
    "units": {"wavelength": "1.55 um", "index": CLADDING, "length": "um"},
    "dimensions": 1,
    "domain": (-25, 25),
}
arm = schrodinger_tbc.modes(**slab, index=f"where(abs(x - 10) < 2.5, {CORE}, {CLADDING})", count=1)
run = schrodinger_tbc.solve(
    **slab,
    index=f"where(abs(abs(x) - 5*(1 - cos(pi*z/{LENGTH}))) < 2.5, {CORE}, {CLADDING})",
    initial="mode(0)",
    t_max=LENGTH,
    snapshots=np.linspace(0, LENGTH, 101),
    overlaps={"arm": arm.tbc.u[0]},
    tolerance=3e-3,
)
run.to_netcdf("y_junction.nc")
print(f"each arm's mode takes {abs(run.tbc.overlap[0, -1]) ** 2:.1%} of the power")
