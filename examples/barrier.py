"""A packet meets a barrier of about its own energy: part passes, and part bounces back.

python examples/barrier.py
tbc plot barrier.nc --output barrier.png
"""

import numpy as np

import schrodinger_tbc


def packet(x1, x2):
    """Wavenumber 3, so energy 9 and speed 6."""
    return np.exp(-((x1 + 4) ** 2 + x2**2) / 2 + 3j * x1)


def barrier(x1, x2):
    """A ridge along x2, which tapers to zero before the edges."""
    return 10 * np.exp(-((x1 / 0.6) ** 2) - (x2 / 6.2) ** 12)


run = schrodinger_tbc.solve(
    initial=packet,
    potential=barrier,
    domain=[(-10, 8), (-8, 8)],
    points=(112, 96),
    t_max=2.1,
    nt=526,
    snapshots=np.linspace(0, 2.1, 36),
)
run.to_netcdf("barrier.nc")
print(f"{run.energy[-1].item():.1%} of the packet is still in the box")
