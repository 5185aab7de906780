"""A packet scatters off a round bump, in three dimensions."""

import numpy as np

import schrodinger_tbc

run = schrodinger_tbc.solve(
    dimensions=3,
    initial=lambda x1, x2, x3: np.exp(-((x1 + 3) ** 2 + (x2 - 0.5) ** 2 + x3**2) / 2 + 2.5j * x1),
    potential=lambda x1, x2, x3: 12 * np.exp(-(x1**2) - x2**2 - x3**2),
    domain=[(-8, 5), (-5, 6), (-5, 5)],
    t_max=1.5,
    nt=61,
    snapshots=[0, 0.5, 1, 1.5],
    tolerance=1e-4,
)
run.to_netcdf("scattering_3d.nc")
print(run.outflow[:, -1].to_series().round(4).to_string())
