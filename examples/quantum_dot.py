"""The levels of a quantum dot in gallium arsenide against a magnetic field across it.

The dot is a parabolic well with ħω = 4 meV. The field splits its shells, and the levels then gather
towards those of Landau. The lines are Fock and Darwin's closed form.
"""

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr

import schrodinger_tbc

units = {"mass": "0.067 m_e", "length": "nm", "energy": "meV"}
kinetic, cyclotron = 568.65406, 1.7278752  # ħ²/2m in meV nm², and ħe/m in meV/T.
fields = xr.DataArray(np.linspace(0, 3, 7), dims="B", attrs={"units": "T"})
found = [
    schrodinger_tbc.modes(
        potential=f"4^2/(4*{kinetic})*(x^2 + y^2)",
        vector_potential=[f"-{field}*y/2", f"{field}*x/2"],
        domain=(-90, 90),
        count=6,
        tolerance=1e-3,
        units=units,
    ).eigenvalue_real
    for field in fields.values
]
levels = xr.concat(found, fields)
levels.to_netcdf("quantum_dot.nc")

figure, axes = plt.subplots(figsize=(7, 4.5), layout="constrained")
larmor = cyclotron * np.linspace(0, 3, 100) / 2
for n, m in np.ndindex(6, 3):
    energy = (n + m + 1) * np.hypot(4, larmor) - (n - m) * larmor
    axes.plot(2 * larmor / cyclotron, energy, color="grey", linewidth=0.8)
axes.plot(fields, levels, "o", color="C0")
axes.set(xlabel="magnetic field (T)", ylabel="energy (meV)", ylim=(3, 16))
figure.savefig("quantum_dot.png")
