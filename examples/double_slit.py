"""A packet passes two slits in a wall, and makes fringes behind it.

python examples/double_slit.py
tbc plot double_slit.nc --output double_slit.gif
"""

import numpy as np

import schrodinger_tbc


def packet(x1, x2):
    return np.exp(-((x1 + 3.5) ** 2) - x2**2 / 4 + 5j * x1)


def wall(x1, x2):
    """Four times the packet's energy, with slits at x2 = ±1. It ends before the edges."""
    slits = np.exp(-(((x2 - 1) / 0.5) ** 2)) + np.exp(-(((x2 + 1) / 0.5) ** 2))
    return 100 * np.exp(-((x1 / 0.35) ** 2) - (x2 / 6.2) ** 12) * (1 - slits)


run = schrodinger_tbc.solve(
    initial=packet,
    potential=wall,
    domain=[(-7.5, 7.5), (-8, 8)],
    points=(144, 128),
    t_max=1.05,
    nt=631,
    snapshots=np.linspace(0, 1.05, 36),
)
run.to_netcdf("double_slit.nc")
print(f"{run.energy[-1].item():.1%} of the packet is still in the box")
