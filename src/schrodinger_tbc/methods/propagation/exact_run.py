"""A whole run that needs no splitting, and so is exact in time."""

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.arrays import join
from schrodinger_tbc.methods.contract import Progress, Request, Solution, check_finite
from schrodinger_tbc.methods.propagation.factored import Factored, Factors, triangular
from schrodinger_tbc.problems.exact import ExactSolution
from schrodinger_tbc.space.tensor import norm, root_weights


def exact_run(field: Factored, request: Request, progress: Progress) -> Solution:
    """The field's unit of time is the request's Δt."""
    grid, times, exact = field.grid, request.times, field.grid.problem.exact
    energy, misfit, exact_energy = np.empty((3, len(times)))
    progress.begin("", len(times))
    done = 0
    for batch in field.batches(field.start, 0, len(times)):
        part = slice(done, done + len(batch[0]))
        energy[part] = field.energies(batch)
        check_finite(energy[part], times[part])
        if exact:
            misfit[part], exact_energy[part] = compare(field, batch, exact, times[part])
        done = part.stop
        progress.advance(len(batch[0]))

    snapshots = np.empty((len(request.snapshots), *grid.initial.shape), complex)
    unscale = 1 / root_weights(grid.lines)
    for snapshot, values in zip(snapshots, field.at(request.snapshots), strict=True):
        np.multiply(values, unscale, out=snapshot)
    solution = Solution(grid.lines, energy / energy[0], snapshots)
    if exact:
        solution.error = np.sqrt(misfit) / norm(grid.initial)
        solution.exact_energy = exact_energy / exact_energy[0]
    return solution


def compare(
    field: Factored, batch: Factors, exact: ExactSolution, times: Real
) -> tuple[Real, Real]:
    """The squared norms of the error and of the exact solution, from their factors alone."""
    first, second = field.at_nodes(batch)
    left, right = (
        (join(exact.factors(axis, line.points, times)) * np.sqrt(line.weights)).swapaxes(1, 2)
        for axis, line in enumerate(field.grid.lines)
    )
    difference = np.dstack([first @ field.core, -left]), np.dstack([second, right])
    return squared_norms(*difference), squared_norms(left, right)


def squared_norms(left: Complex, right: Complex) -> Real:
    """‖left · rightᵀ‖² for each of a batch. Gram matrices would lose a small one to rounding."""
    return (abs(triangular(left) @ triangular(right).swapaxes(1, 2)) ** 2).sum(axis=(1, 2))
