"""An electron passes a ring in gallium arsenide, whose hole holds a magnetic flux.

The electron hardly meets the field, but its two paths differ in phase by the flux over ħ/e.
So the conductance repeats with each flux quantum h/e, and it vanishes at half of one.
"""

import matplotlib.pyplot as plt
import numpy as np

import schrodinger_tbc

QUANTUM = 4135.667696  # h/e, in tesla times nm².
RING = "exp(-((x^2 + y^2 - 40^2)/1400)^2)"
LEADS = "exp(-(y/22)^2)*(1 + tanh((x^2 - 45^2)/600))/2"


def scattered(quanta: float):
    # All the flux lies within r = 12 nm, deep inside the hole.
    strength = f"{quanta * QUANTUM / (2 * np.pi)}*(1 - exp(-(x^2 + y^2)^2/8^4))/(x^2 + y^2 + 1e-9)"
    return schrodinger_tbc.scatter(
        units={"mass": "0.067 m_e", "length": "nm", "energy": "meV"},
        potential=f"100*(1 - {RING})*(1 - {LEADS})",
        vector_potential=[f"-y*{strength}", f"x*{strength}"],
        domain=[(-90, 90), (-70, 70)],
        edges=["open", "wall"],
        energies={"first": 12, "last": 20, "count": 200},
        states=[15],
        tolerance=1e-2,
    )


fluxes = [0, 0.25, 0.5]
found = [scattered(quanta) for quanta in fluxes]
found[1].to_netcdf("aharonov_bohm_ring.nc")

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 4.4), layout="constrained")
for quanta, each in zip(fluxes, found, strict=True):
    conductance = each.transmission.sel(to_side="x1+", from_side="x1-")
    left.plot(each.E, conductance, label=f"flux = {quanta} h/e")
left.set(xlabel="energy (meV)", ylabel="conductance (2e²/h)")
figure.legend(loc="outside lower center", ncols=3)
state = abs(found[1].tbc.u.sel(state_energy=15, from_channel=0))
right.pcolormesh(state.x1, state.x2, state.T, shading="gouraud")
right.set(xlabel="x (nm)", ylabel="y (nm)", aspect=1, title="|u| at 15 meV and 0.25 h/e")
figure.savefig("aharonov_bohm_ring.png")
