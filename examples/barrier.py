"""A packet meets a ridge of about its own energy: part passes, and part bounces back."""

import numpy as np

import schrodinger_tbc

run = schrodinger_tbc.solve(
    initial=lambda x1, x2: np.exp(-((x1 + 4) ** 2 + x2**2) / 2 + 3j * x1),  # Energy 9, speed 6.
    potential=lambda x1, x2: 10 * np.exp(-((x1 / 0.6) ** 2) - (x2 / 2) ** 2),
    domain=[(-10, 8), (-8, 8)],
    t_max=2.1,
    snapshots=np.linspace(0, 2.1, 36),
    tolerance=1e-6,
)
run.to_netcdf("barrier.nc")
print(f"{run.energy[-1].item():.1%} is still in the box, to within {run.error_estimate.item():.0e}")
