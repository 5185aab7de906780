"""A packet passes two slits in an endless, impenetrable wall, and makes fringes."""

import numpy as np

import schrodinger_tbc

run = schrodinger_tbc.solve(
    initial="exp(-(x + 3.5)^2 - y^2/2.5 + 4*i*x)",
    potential="where(abs(x) < 0.2 and not 0.5 < abs(y) < 1.5, inf, 0)",
    domain=[(-7, 3.2), (-5.5, 5.5)],
    t_max=1.05,
    snapshots=np.linspace(0, 1.05, 36),
    samples=(160, 170),
    tolerance=1e-3,
)
run.to_netcdf("double_slit.nc")
print(f"{run.outflow.sel(side='x1+')[-1].item():.1%} has reached the screen")
