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
from schrodinger_tbc.methods.propagators.additive.data import Columns, Factors, Terms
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
def add_entries(
    total: ComplexVector, weight: complex, matrix: Columns, start: int, stop: int
) -> None:
    """Add a multiple of some of a column's entries. Unsigned indices need no check for wrapping."""
    for entry in range(np.uint64(start), np.uint64(stop)):
        total[np.uint64(matrix.rows[entry])] += weight * matrix.values[entry]


@inline
def add_product(
    total: ComplexVector, weight: complex, matrix: Columns, first: int, y: ComplexVector
) -> None:
    """Add a multiple of the product with the columns from the `first` on."""
    for j in range(len(y)):
        start, stop = matrix.starts[first + j], matrix.starts[first + j + 1]
        if start < stop:
            add_entries(total, weight * y[j], matrix, start, stop)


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
def substitute(factors: Factors, vector: ComplexVector) -> None:
    """Solve with L and then with U. Each column of L begins at the diagonal, and each of U ends."""
    lower, upper, x = factors.lower, factors.upper, np.empty_like(vector)
    for j, place in enumerate(factors.row_places):
        x[place] = vector[j]
    for j in range(len(x)):
        add_entries(x, -x[j], lower, lower.starts[j] + 1, lower.starts[j + 1])
    for j in range(len(x) - 1, -1, -1):
        x[j] *= factors.pivots[j]
        add_entries(x, -x[j], upper, upper.starts[j], upper.starts[j + 1] - 1)
    for j, place in enumerate(factors.column_places):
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
