"""The compiled steps. With A and B for −iΔt times the implicit and the explicit terms, stage i is

    R_i = y + Σ_j<i (a_ij A Y_j + â_ij B Y_j),    Y_i = (1 − γA)⁻¹ R_i

Its A Y_i is then (Y_i − R_i)/γ. The rows of `work` hold each A Y_j, each B Y_j, R_i and Y_i.
"""

from collections.abc import Callable
from typing import Annotated, Any

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.compiled.arrays import ComplexMatrix, ComplexVector, RealVector
from schrodinger_tbc.compiled.jit import generic, inline, kernel
from schrodinger_tbc.methods.propagators.additive.data import Columns, Factors, Profile, Terms
from schrodinger_tbc.methods.propagators.additive.tableau import (
    DIAGONAL,
    EMBEDDED_WEIGHTS,
    EXPLICIT,
    IMPLICIT,
    STAGES,
    WEIGHTS,
)

RIGHT_SIDE, STAGE = 2 * STAGES, 2 * STAGES + 1
StageWeights = Annotated[Real, 3]
"""The w_j on (step, stage, j)."""


@inline
def add(total: ComplexVector, weight: float, vector: ComplexVector) -> None:
    if weight:
        sums, parts = total.view(np.float64), vector.view(np.float64)
        for j in range(len(sums)):
            sums[j] += weight * parts[j]


@inline
def assign(target: ComplexVector, weight: complex, vector: ComplexVector) -> None:
    for j in range(len(target)):
        target[j] = weight * vector[j]


@inline
def add_product(
    total: ComplexVector, weight: complex, matrix: Columns, first: int, y: ComplexVector
) -> None:
    """Add a multiple of the product with the columns from the `first` on.

    Unsigned indices need no check for wrapping.
    """
    for j in range(len(y)):
        start, stop = matrix.starts[first + j], matrix.starts[first + j + 1]
        factor = weight * y[j]
        for entry in range(np.uint64(start), np.uint64(stop)):
            total[np.uint64(matrix.rows[entry])] += factor * matrix.values[entry]


@inline
def explicit_slope(
    terms: Terms, weights: RealVector, step: float, y: ComplexVector, slope: ComplexVector
) -> None:
    """Fill in B y."""
    slope[:] = 0
    for row, shape in enumerate(terms.shapes):
        add(slope, weights[row], shape)
    for j, strength in enumerate(terms.strengths):
        value = y[terms.nearest_nodes[j]]
        slope[j] += strength * (value.real**2 + value.imag**2)
    for j in range(len(y)):
        slope[j] *= -1j * step * y[j]
    for index, weight in enumerate(weights[len(terms.shapes) :]):
        add_product(slope, -1j * step * weight, terms.matrices, index * len(y), y)


@kernel
def next_right_side(
    terms: Terms,
    weights: RealVector,
    step: float,
    stage: int,
    y: ComplexVector,
    work: ComplexMatrix,
) -> None:
    """Take the slopes of a stage that is solved, and form R for the next.

    R is left over iγΔt in the place of Y, so that the resolvent turns it into Y.
    """
    implicit, right_side, solved = work[stage], work[RIGHT_SIDE], work[STAGE]
    if stage:
        assign(implicit, 1 / DIAGONAL, solved)
        add(implicit, -1 / DIAGONAL, right_side)
    else:
        for j in range(len(y)):
            solved[j], implicit[j] = y[j], -1j * step * terms.diagonal[j] * y[j]
        add_product(implicit, -1j * step, terms.kinetic, 0, y)
    explicit_slope(terms, weights, step, solved, work[STAGES + stage])
    if stage + 1 < STAGES:
        assign(right_side, 1.0, y)
        for j in range(stage + 1):
            add(right_side, IMPLICIT[stage + 1, j], work[j])
            add(right_side, EXPLICIT[stage + 1, j], work[STAGES + j])
        assign(solved, -1j / (DIAGONAL * step), right_side)


@kernel
def finish_step(work: ComplexMatrix, y: ComplexVector) -> float:
    """Fill in the next y, and return its gap to the embedded rule's.

    The last stage has all the implicit slopes with their weights, so the stiff ones do not recur.
    """
    gap, square = work[RIGHT_SIDE], 0.0
    assign(y, 1.0, work[STAGE])
    gap[:] = 0
    for j in range(STAGES):
        add(y, WEIGHTS[j] - EXPLICIT[-1, j], work[STAGES + j])
        add(gap, WEIGHTS[j] - EMBEDDED_WEIGHTS[j], work[j])
        add(gap, WEIGHTS[j] - EMBEDDED_WEIGHTS[j], work[STAGES + j])
    for j in range(len(y)):
        square += gap[j].real ** 2 + gap[j].imag ** 2
    return square**0.5


@generic
def take_steps(
    solve: Callable[[Any, ComplexVector], None],
    factors: Any,
    terms: Terms,
    weights: StageWeights,
    step: float,
    states: ComplexMatrix,
) -> RealVector:
    """Fill in the states after the first, and return each step's gap to the embedded rule.

    `solve` replaces a vector by its product with (H − E − i/γΔt)⁻¹.
    """
    work, gaps = np.empty((STAGE + 1, states.shape[1]), np.complex128), np.empty(len(weights))
    for index in range(len(weights)):
        for stage in range(STAGES):
            if stage:
                solve(factors, work[STAGE])
            next_right_side(terms, weights[index, stage], step, stage, states[index], work)
        gaps[index] = finish_step(work, states[index + 1])
    return gaps


@inline
def dot(first: ComplexVector, end: int, second: ComplexVector, other: int, count: int) -> complex:
    """Return Σ a·b over so many entries before an end in each of two vectors."""
    total = 0j
    for back in range(count, 0, -1):
        total += first[np.uint64(end - back)] * second[np.uint64(other - back)]
    return total


@kernel
def factorise_on_line(profile: Profile, kinetic: Columns, diagonal: ComplexVector) -> Factors:
    """Return the LU factors of their sum, without pivoting. For j < i, with sums over k < j,

    L_ij = (A_ij − Σ L_ik U_kj)/U_jj,    U_ji = A_ji − Σ L_jk U_ki
    """
    places, starts = profile
    lower, upper = np.zeros(starts[-1], np.complex128), np.zeros(starts[-1], np.complex128)
    pivots = np.zeros_like(diagonal)
    for column, j in enumerate(places):
        pivots[j] += diagonal[column]
        for entry in range(kinetic.starts[column], kinetic.starts[column + 1]):
            i, value = places[kinetic.rows[entry]], kinetic.values[entry]
            if i == j:
                pivots[j] += value
            elif value:
                (lower if i > j else upper)[starts[max(i, j) + 1] - abs(i - j)] = value
    for i in range(len(pivots)):
        start, end = starts[i], starts[i + 1]
        for entry in range(start, end):
            j = i - (end - entry)
            shared = min(entry - start, starts[j + 1] - starts[j])
            lower[entry] -= dot(lower, entry, upper, starts[j + 1], shared)
            lower[entry] *= pivots[j]
            upper[entry] -= dot(lower, starts[j + 1], upper, entry, shared)
        pivots[i] = 1 / (pivots[i] - dot(lower, end, upper, end, end - start))
    return Factors(profile, lower, upper, pivots)


@inline
def substitute(factors: Factors, vector: ComplexVector) -> None:
    """Solve with L row by row, and then with U column by column."""
    (places, starts), lower, upper, pivots = factors
    x = np.empty_like(vector)
    for j, place in enumerate(places):
        x[place] = vector[j]
    for i in range(len(x)):
        x[i] -= dot(lower, starts[i + 1], x, i, starts[i + 1] - starts[i])
    for i in range(len(x) - 1, -1, -1):
        x[i] = value = x[i] * pivots[i]
        for back in range(1, starts[i + 1] - starts[i] + 1):
            x[np.uint64(i - back)] -= value * upper[np.uint64(starts[i + 1] - back)]
    for j, place in enumerate(places):
        vector[j] = x[place]


@kernel
def take_steps_on_line(
    factors: Factors,
    terms: Terms,
    weights: StageWeights,
    step: float,
    states: ComplexMatrix,
) -> RealVector:
    """On a line a solve is quicker than a call from Python, so the whole loop is compiled."""
    return take_steps(substitute, factors, terms, weights, step, states)
