"""The transmission T(E) of a double barrier in GaAs, over a whole band of energies, from one run.

A short packet holds all those energies. What has left on the right, over all that has left, is
T(E). The well between the barriers holds its resonant waves for long, so the run is long too.
"""

import numpy as np

import schrodinger_tbc

run = schrodinger_tbc.solve(
    units={"mass": "0.067 m_e", "length": "nm", "time": "fs", "energy": "meV"},
    dimensions=1,
    domain=(-90, 10),
    initial="exp(-(x + 48)^2/100 + 0.55*i*x)",
    potential="250*(4 < abs(x) < 6)",
    t_max=6000,
    energies=np.linspace(20, 400, 800),
    snapshots=np.linspace(0, 150, 61),
    tolerance=1e-5,
)
run.to_netcdf("resonant_tunnelling.nc")
transmission = run.outflow_spectrum.sel(side="x1+") / run.outflow_spectrum.sum("side")
low = transmission.sel(E=slice(100))
print(f"T first peaks at {low.idxmax():.1f} meV, where it is {low.max():.3f}")
