"""The spectrum of a Padé boundary's generator, as the contents of a file."""

from typing import Any

import numpy as np

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.files.netcdf import Record, Variable, stamp
from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.stepping import stability
from schrodinger_tbc.runs.fields import GridSettings
from schrodinger_tbc.runs.limits import MAX_DENSE_UNKNOWNS
from schrodinger_tbc.space.grid import Grid

SMALL_GRID = (16, 16)
TIMES = np.logspace(-3, 3, 61)


def spectrum(boundary: str, options: dict[str, Any]) -> Record:
    exact = boundary == "TBC-NP"
    settings = GridSettings.parse(options if exact else {"points": SMALL_GRID} | options)
    if isinstance(scale := settings.pade_scale or 1.0, str):
        raise SettingError("pade_scale", "must be a number, as there is no field to choose it from")
    if not exact:
        check_size(settings)
    grid = Grid(settings.domain, settings.points)
    pade = Approximant.pade(settings.pade_order, scale)
    find = stability.exact_eigenvalues if exact else stability.high_frequency_eigenvalues
    values = np.sort(find(grid, pade))[::-1]
    variables = {
        "eigenvalue_real": Variable(("mode",), values.real, "real part of the eigenvalue"),
        "eigenvalue_imag": Variable(("mode",), values.imag, "imaginary part of the eigenvalue"),
        "abscissa": Variable((), values.real.max() + 0.0, "largest real part of an eigenvalue"),
    }
    if exact:
        norms = stability.propagator_norms(grid, pade, TIMES)
        variables |= {
            "time": Variable(("time",), TIMES, "time"),
            "propagator_norm": Variable(("time",), norms, "L2 norm of the field's propagator"),
            "max_propagator_norm": Variable((), norms.max(), "largest norm of the propagator"),
        }
    attrs = {"boundary": boundary, "pade_order": pade.order, "pade_scale": scale}
    shape = {"points": settings.points, "domain": settings.domain}
    return Record(variables, stamp("spectrum") | attrs | shape)


def check_size(settings: GridSettings) -> None:
    rows, columns = ((count + 1) // 2 for count in settings.points)
    unknowns = rows * columns + (settings.pade_order + 1) * (rows + columns)
    if unknowns > MAX_DENSE_UNKNOWNS:
        raise SettingError(
            "points",
            f"HF-CP's generator is too large to diagonalise: {unknowns} unknowns in a block, "
            f"and the limit is {MAX_DENSE_UNKNOWNS}. Use fewer points or a lower Padé order",
        )
