"""Light in a graded-index fibre whose core narrows until it guides no more. Lengths are in metres.

The paraxial equation 2ik A_z + ΔA + k²(n²/n₀² − 1)A = 0 is ours, with t = z/(2k).

python examples/tapered_fibre.py
tbc plot tapered_fibre.nc --output tapered_fibre.png
"""

import numpy as np

import schrodinger_tbc

WAVELENGTH, CLADDING, CORE = 1.55e-6, 1.444, 1.449
RADIUS, LENGTH = 4.5e-6, 2e-3
K = 2 * np.pi * CLADDING / WAVELENGTH
END = LENGTH / (2 * K)


def taper(x1, x2, t):
    radius = RADIUS * (1 - 0.65 * t / END)
    return -(K**2) * ((CORE / CLADDING) ** 2 - 1) * np.exp(-(x1**2 + x2**2) / radius**2)


run = schrodinger_tbc.solve(
    initial=lambda x1, x2: np.exp(-(x1**2 + x2**2) / 5.5e-6**2),
    potential=taper,
    domain=(-20e-6, 20e-6),
    t_max=END,
    snapshots=np.linspace(0, END, 8),
    tolerance=1e-3,
)
run.to_netcdf("tapered_fibre.nc")
print(f"{1 - run.energy[-1].item():.0%} of the power has left the window")
