"""The response at many energies from the solutions at a few, which span a reduced basis.

The next solve is made where the last one changed the response most, far from the energies that have
been solved.
"""

import math

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.contract import Progress
from schrodinger_tbc.methods.scattering.equation import Projection
from schrodinger_tbc.methods.scattering.incidence import Incidence, Response
from schrodinger_tbc.methods.stationary.window import StateDensity

WINDOW_STATES = 6
"""Of the box, for each incoming wave, that share a basis. Its cost grows as their cube."""
FIRST_SOLVES = 3
"""At both ends of a window and in its middle, before any change is believed."""
TRAINING_ENERGIES = 48
"""Of a window, at which the changes are looked at."""
PROBE_CHANGE = 1e-2
"""In the logarithm of the probe's solution, once the basis has all the states near an energy."""
NEW_SHARE = 1e-11
"""Of a solution, the least that is added to the basis. Less is rounding."""
MOST_VECTORS = 400
"""With more, a solve on the basis takes as long as one on the mesh. The window is then halved."""
BATCH_ENTRIES = 2**18
"""Of the small matrices that are solved together, so that they stay in the cache."""


def windows(states: StateDensity, energies: Real, incidence: Incidence) -> list[Real]:
    """Divide ascending energies into those that share a basis."""
    if not incidence.has_fixed_modes:
        return np.split(energies, len(energies))
    marks = np.linspace(energies[0], energies[-1], TRAINING_ENERGIES)
    below = np.interp(energies, marks, [*map(states.states_below, marks)])
    shares = (below - below[0]) / (np.ptp(below) + np.finfo(float).tiny)
    count = math.ceil(np.ptp(below) / WINDOW_STATES / (incidence.count + 1))
    return np.split(
        energies, np.flatnonzero(np.diff((shares * count).clip(max=count - 1) // 1)) + 1
    )


def swept(
    incidence: Incidence, energies: Real, goal: float, progress: Progress, is_check: bool = False
) -> tuple[list[Response], int]:
    """Return the response at one window's ascending energies, in parts, and the number of solves.

    A check leaves out its last solve, so that its gap to a result includes the basis's error.
    """
    equation, judged = incidence.equation, energies[spread(len(energies), TRAINING_ENERGIES)]
    basis, is_solved = np.zeros((len(equation.probe), 0)), np.zeros(len(judged), bool)

    def enlarged(index: int) -> Projection:
        nonlocal basis
        progress.advance(0)
        solutions = equation.solved(judged[index], incidence.sources(judged[index]))
        basis, is_solved[index] = extended(basis, solutions, equation.operator.is_symmetric), True
        return Projection(equation, basis)

    old = new = enlarged(0)
    for index in spread(len(judged), FIRST_SOLVES)[1:]:
        old, new = new, enlarged(index)
    after = incidence.response(old, judged)
    while not is_solved.all():
        before, after = after, incidence.response(new, judged)
        changes = abs(after.values - before.values).max(axis=(1, 2)) / after.scales
        excess = np.maximum(changes / goal, after.probe_gaps(before) / PROBE_CHANGE)
        if not excess.max() > 1:
            break
        if basis.shape[1] > MOST_VECTORS:
            halves = (
                swept(incidence, x, goal, progress, is_check) for x in np.array_split(energies, 2)
            )
            (first, some), (second, more) = halves
            return first + second, some + more
        distances = abs(judged[:, None] - judged[is_solved]).min(axis=1)
        old, new = new, enlarged(int(np.argmax(excess * distances)))
    solves = int(is_solved.sum())
    projection = old if is_check and solves < len(energies) else new
    batches = min(math.ceil(len(energies) * new.matrix.size / BATCH_ENTRIES), len(energies))
    return [incidence.response(projection, x) for x in np.array_split(energies, batches)], solves


def spread(count: int, most: int) -> NDArray:
    """Return so many evenly spaced indices, with the first and the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def extended(basis: NDArray, solutions: NDArray, is_symmetric: bool) -> NDArray:
    """Return an orthonormal basis that spans the solutions too.

    If H is symmetric the basis is real. It then also spans the solutions of the adjoint equation,
    and the error of S is the square of the fields'.
    """
    sizes = np.linalg.norm(solutions, axis=0)
    new = solutions[:, sizes > 0] / sizes[sizes > 0]
    new = np.hstack([new.real, new.imag]) if is_symmetric else new
    for _ in range(2):  # What is left of a solution is small, so one pass leaves too much rounding.
        vectors, sizes, _ = np.linalg.svd(new - basis @ (basis.conj().T @ new), full_matrices=False)
        new = vectors[:, sizes > NEW_SHARE]
    return np.hstack([basis, new])
