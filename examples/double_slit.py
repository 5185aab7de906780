"""A packet passes two slits in an endless, sharp and impenetrable wall, and makes fringes.

python examples/double_slit.py
tbc plot double_slit.nc --output double_slit.gif
"""

import numpy as np

import schrodinger_tbc


def wall(x1, x2):
    slits = abs(abs(x2) - 1) < 0.5
    return 1e6 * ((abs(x1) < 0.2) & ~slits)


run = schrodinger_tbc.solve(
    initial=lambda x1, x2: np.exp(-((x1 + 3) ** 2) - x2**2 / 2.5 + 4j * x1),
    potential=wall,
    domain=[(-5.8, 3.2), (-4.5, 4.5)],
    t_max=0.875,
    snapshots=np.linspace(0, 0.875, 36),
    tolerance=0.1,
)
run.to_netcdf("double_slit.nc")
print(f"{run.outflow.sel(side='x1+')[-1].item():.1%} has reached the screen")
