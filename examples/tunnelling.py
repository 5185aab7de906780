"""An electron of about 140 meV tunnels through a barrier of 200 meV in GaAs, in one dimension."""

import numpy as np

import schrodinger_tbc

run = schrodinger_tbc.solve(
    units={"mass": "0.067 m_e", "length": "nm", "time": "fs", "energy": "meV"},
    dimensions=1,
    initial=lambda x: np.exp(-((x + 84) ** 2) / 18**2 + 0.5j * x),
    potential=lambda x: 200 * (abs(x) < 2.4),
    domain=(-168, 72),
    t_max=500,
    snapshots=np.linspace(0, 500, 121),
    samples=800,
)
run.to_netcdf("tunnelling.nc")
reflected, transmitted = run.outflow[:, -1].values
print(f"{transmitted:.4%} has tunnelled, and {reflected:.4%} has come back")
