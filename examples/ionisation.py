"""A laser at 800 nm and 1e14 W/cm² ionises a soft-core atom, which then radiates its harmonics.

The field drives an electron away and back to the atom, where it gives up its energy as light. So
the harmonics form a plateau, which ends near the binding energy plus 3.17 times the electron's mean
energy in the field. The Coulomb tail goes on outside the box, and electrons return from there too.
"""

import matplotlib.pyplot as plt
import numpy as np

import schrodinger_tbc

PHOTON, FIELD, BINDING = 0.05695, 0.05338, 0.5
PULSE = 6 * 2 * np.pi / PHOTON

run = schrodinger_tbc.solve(
    units="atomic",
    dimensions=1,
    domain=(-30, 30),
    potential="-1/sqrt(x^2 + 2)",
    outside="continue",
    initial="mode(0)",
    force=f"{FIELD}*sin({PHOTON}*t) * sin(pi*t/{PULSE})^2",
    t_max=PULSE,
    nt=2048,
    snapshots=[0, PULSE / 2],
    observables={"pull": "-x/(x^2 + 2)^1.5"},
    overlaps={"ground state": "mode(0)"},
    tolerance=1e-5,
)
run.to_netcdf("ionisation.nc")
print(f"{abs(run.tbc.overlap[0, -1]) ** 2:.1%} stays in the ground state")

# The light follows the electron's acceleration by the atom. A window hides the run's ends.
t, orders = run.time.values, np.linspace(0, 45, 901)
pull = run.expectation.sel(observable="pull").values * np.blackman(len(t))
power = abs(np.trapezoid(pull * np.exp(1j * PHOTON * np.outer(orders, t)), t)) ** 2
cut_off = (BINDING + 3.17 * (FIELD / PHOTON / 2) ** 2) / PHOTON

figure, axes = plt.subplots(figsize=(7, 4.5), layout="constrained")
axes.semilogy(orders, power)
axes.axvline(cut_off, color="grey", linestyle="--", label="the classical cut-off")
axes.set(xlabel="harmonic order", ylabel="power (atomic units)", xlim=(0, 45))
axes.legend()
figure.savefig("ionisation.png")
