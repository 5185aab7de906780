"""The variables with which a run's file answers its questions."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.files.netcdf import Variable
from schrodinger_tbc.methods.contract import FILTERED, Solution
from schrodinger_tbc.problems.edges import wavenumber_names
from schrodinger_tbc.runs.posing import Posed
from schrodinger_tbc.runs.run_file import TIME


def answers(posed: Posed, solution: Solution) -> Iterator[tuple[str, Variable]]:
    asked, found = posed.questions, solution.findings
    # The findings are for the field that was solved, which may lack a hard edge's short waves.
    kept = 1 - solution.chosen.get(FILTERED, 0.0)
    if asked.energies is not None:
        frame = " in the frame that the force moves" if posed.problem.force else ""
        yield "E", Variable(("E",), np.array(posed.settings.energies), f"energy{frame}")
        meaning = "density in energy of the share that has left through the side"
        yield "outflow_spectrum", Variable(("side", "E"), kept * found["outflow_spectrum"], meaning)
    if asked.wavenumbers:
        names = wavenumber_names(len(asked.wavenumbers))
        for name, k in zip(names, asked.wavenumbers, strict=True):
            yield name, Variable((name,), k, f"wavenumber along x{name[1]}")
        transform = posed.unit * solution.initial_norm * found["fourier"]
        meaning = "the last field's unitary Fourier transform over all space"
        yield from parts("fourier", names, transform, meaning)
    if asked.observables:
        yield "observable", Variable(("observable",), list(asked.observables), "observable's name")
        meaning = "integral of f|u|² over the box, over the initial squared norm"
        yield "expectation", Variable(("observable", *TIME), kept * found["expectation"], meaning)
    if asked.overlaps:
        yield "state", Variable(("state",), list(asked.overlaps), "state's name")
        meaning = "the overlap with the state in the box, over its norm and the initial one"
        yield from parts("overlap", ("state", *TIME), kept**0.5 * found["overlap"], meaning)


def parts(
    name: str, dims: tuple[str, ...], values: NDArray, meaning: str
) -> Iterator[tuple[str, Variable]]:
    yield f"{name}_real", Variable(dims, values.real, f"real part of {meaning}")
    yield f"{name}_imag", Variable(dims, values.imag, f"imaginary part of {meaning}")
