"""The series of a Tucker state, computed at every level, with its error if that is known."""

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.arrays import join
from schrodinger_tbc.methods.contract import Progress, Series, check_finite
from schrodinger_tbc.methods.propagators.exact import Factors
from schrodinger_tbc.methods.propagators.tucker import TuckerState, triangular
from schrodinger_tbc.problems.exact import ExactSolution


def series_at_levels(
    state: TuckerState, times: Real, exact: ExactSolution | None, progress: Progress
) -> Series:
    """The state's unit of time is the spacing of `times`."""
    energy, misfit, exact_energy = np.empty((3, len(times)))
    progress.begin("", len(times))
    done = 0
    for batch in state.batches(state.start, 0, len(times)):
        part = slice(done, done + len(batch[0]))
        energy[part] = state.energies(batch)
        check_finite(energy[part], times[part])
        if exact:
            misfit[part], exact_energy[part] = compare(state, batch, exact, times[part])
        done = part.stop
        progress.advance(len(batch[0]))
    if not exact:
        return Series(energy / energy[0])
    error = np.sqrt(misfit / energy[0])
    return Series(energy / energy[0], None, error, exact_energy / exact_energy[0])


def compare(
    state: TuckerState, batch: Factors, exact: ExactSolution, times: Real
) -> tuple[Real, Real]:
    """The squared norms of the error and of the exact solution, from their factors alone."""
    first, second = state.at_nodes(batch)
    left, right = (
        (join(exact.factors(axis, line.points, times)) * np.sqrt(line.weights)).swapaxes(1, 2)
        for axis, line in enumerate(state.system.lines)
    )
    difference = np.dstack([first @ state.core, -left]), np.dstack([second, right])
    return squared_norms(*difference), squared_norms(left, right)


def squared_norms(left: Complex, right: Complex) -> Real:
    """‖left · rightᵀ‖² for each of a batch. Gram matrices would lose a small one to rounding."""
    return (abs(triangular(left) @ triangular(right).swapaxes(1, 2)) ** 2).sum(axis=(1, 2))
