"""A packet of energy 9 tunnels through a rectangular barrier of height 12, in one dimension.

python examples/tunnelling.py
tbc plot tunnelling.nc --output tunnelling.png
"""

import numpy as np

import schrodinger_tbc

run = schrodinger_tbc.solve(
    dimensions=1,
    initial=lambda x: np.exp(-((x + 14) ** 2) / 9 + 3j * x),
    potential=lambda x: 12 * (abs(x) < 0.4),
    domain=(-28, 12),
    t_max=12,
    snapshots=np.linspace(0, 12, 121),
    samples=800,
)
run.to_netcdf("tunnelling.nc")
reflected, transmitted = run.outflow[:, -1].values
print(f"{transmitted:.4%} has tunnelled, and {reflected:.4%} has come back")
