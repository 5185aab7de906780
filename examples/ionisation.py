"""A laser pulse ionises a soft-core atom, whose electrons leave in peaks one photon apart.

The atom binds by 0.5 hartree, as hydrogen does, and a photon has 0.2. Outside the box the solver
keeps the Coulomb tail level. To see what that costs, the run is made in two boxes. Their
spectra differ by about one per cent of their area.
"""

import numpy as np

import schrodinger_tbc

PHOTON, FIELD, CYCLES = 0.2, 0.05, 8
PULSE = CYCLES * 2 * np.pi / PHOTON


def ionised(half_width):
    return schrodinger_tbc.solve(
        units="atomic",
        dimensions=1,
        domain=(-half_width, half_width),
        potential="-1/sqrt(x^2 + 2)",
        outside="level",
        initial="mode(0)",
        force=f"{FIELD}*sin({PHOTON}*t) * sin(pi*t/{PULSE})^2 * (t < {PULSE})",
        t_max=2 * PULSE,
        energies=np.linspace(0.03, 0.8, 400),
        overlaps={"ground state": "mode(0)"},
        snapshots=np.linspace(0, 2 * PULSE, 52),
        tolerance=1e-3,
    )


run, wider = ionised(30), ionised(60)
run.to_netcdf("ionisation.nc")
spectrum, better = (each.outflow_spectrum.sum("side") for each in (run, wider))
change = abs(spectrum - better).integrate("E") / better.integrate("E")
print(f"{spectrum.integrate('E'):.1%} is ionised. A box twice as wide changes it by {change:.1%}")
