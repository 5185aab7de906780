"""The compiled loops of nested dissection, whose terms `dissection.py` explains.

A part has a row in a table: where its places start, where its numbers start, its shape, and the
length of its rim. Its places are those of its own unknowns, and then those of its rim.

    a front of the shape (n, 0) keeps   F⁻¹ (n × n), X (n × rim)
    a cell of the shape (m, n) keeps    G (m × n), U₁ (m × m), β₁ (2 × m), U₂ (n × n), β₂ (2 × n)

β holds the couplings of an axis's eigenvectors to the element's two ends.
"""

import numpy as np

from schrodinger_tbc.compiled.arrays import ComplexMatrix, ComplexVector, IndexTable, Indices
from schrodinger_tbc.compiled.jit import inline, kernel


@kernel
def assemble(
    own: ComplexMatrix,
    places: Indices,
    first: ComplexMatrix,
    second: ComplexMatrix,
    diagonal: ComplexMatrix,
) -> None:
    """Add K₁ ⊗ 1 + 1 ⊗ K₂ + D to the rows of a front's own unknowns, which are its first places."""
    rows, columns = places // len(second), places % len(second)
    for a in range(len(own)):
        own[a, a] += diagonal[rows[a], columns[a]]
        for b in range(len(places)):
            if columns[a] == columns[b]:
                own[a, b] += first[rows[a], rows[b]]
            if rows[a] == rows[b]:
                own[a, b] += second[columns[a], columns[b]]


@kernel
def add_change(
    own: ComplexMatrix,
    rim: ComplexMatrix,
    places: Indices,
    positions: Indices,
    change: ComplexMatrix,
) -> None:
    """Add a child's change to a front. `positions` says where each place stands in the front."""
    used = np.flatnonzero(places >= 0)
    targets, count = positions[places[used]], len(own)
    for a in range(len(used)):
        source, row = change[used[a]], targets[a]
        if row < count:
            for b in range(len(used)):
                own[row, targets[b]] += source[used[b]]
        else:
            for b in range(len(used)):
                if targets[b] >= count:
                    rim[row - count, targets[b] - count] += source[used[b]]


@inline
def matrix_at(
    numbers: ComplexVector, start: int, rows: int, columns: int
) -> tuple[ComplexMatrix, int]:
    """With the start of the next one."""
    stop = start + rows * columns
    return numbers[start:stop].reshape(rows, columns), stop


@inline
def cell_at(numbers: ComplexVector, start: int, m: int, n: int) -> tuple[ComplexMatrix, ...]:
    inverse, start = matrix_at(numbers, start, m, n)
    first, start = matrix_at(numbers, start, m, m)
    first_ends, start = matrix_at(numbers, start, 2, m)
    second, start = matrix_at(numbers, start, n, n)
    return inverse, first, first_ends, second, matrix_at(numbers, start, 2, n)[0]


@inline
def gathered(grid: ComplexVector, places: Indices) -> ComplexVector:
    values = np.empty(len(places), np.complex128)
    for index, place in enumerate(places):
        values[index] = grid[place]
    return values


@inline
def store(grid: ComplexVector, places: Indices, values: ComplexVector) -> None:
    for index, place in enumerate(places):
        grid[place] = values[index]


@inline
def subtract(grid: ComplexVector, places: Indices, values: ComplexVector) -> None:
    for index, place in enumerate(places):
        grid[place] -= values[index]


@kernel
def substitute(
    table: IndexTable, places: Indices, numbers: ComplexVector, grid: ComplexVector
) -> None:
    """Replace a right side on the flattened grid by the solution. The place −1 is a spare one."""
    for row in table:
        at, start, m, n, length = row
        own, rim = places[at : at + m * max(n, 1)], places[at + m * max(n, 1) :][:length]
        if n:  # Y = G ∘ (U₁ᵀ R U₂) stays in the cell, and each side loses β Y Uᵀ.
            inverse, first, first_ends, second, second_ends = cell_at(numbers, start, m, n)
            modes = inverse * (first.T @ gathered(grid, own).reshape(m, n) @ second)
            store(grid, own, modes.ravel())
            subtract(grid, rim[: 2 * n], (first_ends @ modes @ second.T).ravel())
            subtract(grid, rim[2 * n :], (second_ends @ modes.T @ first.T).ravel())
        elif m:  # F⁻¹r stays in the front, and the rim loses Xᵀr.
            inverse, start = matrix_at(numbers, start, m, m)
            right = gathered(grid, own)
            store(grid, own, inverse @ right)
            if length:
                subtract(grid, rim, right @ matrix_at(numbers, start, m, length)[0])
    grid[-1] = 0
    for row in table[::-1]:
        at, start, m, n, length = row
        own, rim = places[at : at + m * max(n, 1)], places[at + m * max(n, 1) :][:length]
        if n:  # The cell gets U₁(Y − G ∘ (β₁ᵀ S₁ U₂ + U₁ᵀ S₂ᵀ β₂))U₂ᵀ, from its sides S₁ and S₂.
            inverse, first, first_ends, second, second_ends = cell_at(numbers, start, m, n)
            driven = first_ends.T @ (gathered(grid, rim[: 2 * n]).reshape(2, n) @ second)
            driven += (gathered(grid, rim[2 * n :]).reshape(2, m) @ first).T @ second_ends
            modes = gathered(grid, own).reshape(m, n) - inverse * driven
            store(grid, own, (first @ modes @ second.T).ravel())
        elif m and length:  # The front loses X times its rim.
            subtract(
                grid, own, matrix_at(numbers, start + m * m, m, length)[0] @ gathered(grid, rim)
            )
