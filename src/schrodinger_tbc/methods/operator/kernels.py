"""The compiled loops of nested dissection, whose terms `dissection.py` explains.

Places are those of the flattened grid. A part's are those of its own unknowns, and then those of
its rim. It keeps these numbers:

    a front with n unknowns         F⁻¹ (n × n), and then X (n × rim)
    a cell with m × n unknowns      G (m × n)
"""

import numpy as np

from schrodinger_tbc.compiled.arrays import (
    WIDTH,
    ComplexMatrix,
    ComplexVector,
    IndexTable,
    Indices,
    RealMatrix,
    RealVector,
    Split,
)
from schrodinger_tbc.compiled.jit import inline, kernel
from schrodinger_tbc.compiled.lanes import columns, load, store, zero
from schrodinger_tbc.methods.operator.parts import LEAF, NO_BASIS, Layout, Plane


@inline
def add_places(places: Indices, count: int, plane: Plane, rows: range, others: range) -> int:
    """Append the places of a block's unknowns, and return the new count."""
    height, width = plane.unknowns.shape
    for i in rows:
        for j in others:
            if 0 <= i < height and 0 <= j < width and plane.unknowns[i, j]:
                places[count], count = i * width + j, count + 1
    return count


@kernel
def laid_out(parts: IndexTable, plane: Plane, most: int) -> tuple[Indices, IndexTable]:
    """Return all parts' places, and a `Layout`'s table of where each part's begin."""
    places, starts = np.empty(most, np.int64), np.zeros((len(parts) + 1, 3), np.int64)
    for index in range(len(parts)):
        top, bottom, left, right, axis, cut, basis, _ = parts[index]
        rows, others = range(top, bottom), range(left, right)
        own_rows = range(cut, cut + 1) if axis == 0 else rows
        own_columns = range(cut, cut + 1) if axis == 1 else others
        own = starts[index, 0]
        rim = add_places(places, own, plane, own_rows, own_columns)
        end = add_places(places, rim, plane, range(top - 1, bottom + 1, bottom - top + 1), others)
        end = add_places(places, end, plane, rows, range(left - 1, right + 1, right - left + 1))
        kept = (rim - own) * (end - own if basis == NO_BASIS else 1)
        starts[index, 1], starts[index + 1, 0] = rim, end
        starts[index + 1, 2] = starts[index, 2] + kept
    return places[: starts[-1, 0]].copy(), starts


@inline
def places_of(layout: Layout, index: int) -> tuple[Indices, Indices]:
    own, rim, end = layout.starts[index, 0], layout.starts[index, 1], layout.starts[index + 1, 0]
    return layout.places[own:rim], layout.places[rim:end]


@inline
def matrix_at(numbers: ComplexVector, start: int, rows: int, width: int) -> ComplexMatrix:
    return numbers[start : start + rows * width].reshape(rows, width)


@inline
def basis_at(bases: RealVector, start: int, n: int) -> tuple[RealMatrix, RealMatrix]:
    """Return U and Uᵀ, whose rows are padded to whole vectors."""
    both = bases[start : start + 2 * n * (n + -n % WIDTH)].reshape(2, n, -1)
    return both[0], both[1]


@inline
def front_rows(plane: Plane, diagonal: ComplexMatrix, places: Indices, count: int) -> ComplexMatrix:
    """Return the rows of K₁ ⊗ 1 + 1 ⊗ K₂ + D for the first so many of some places."""
    rows, others = places // len(plane.second), places % len(plane.second)
    matrix = np.zeros((count, len(places)), np.complex128)
    for a in range(count):
        matrix[a, a] = diagonal[rows[a], others[a]]
        for b in range(len(places)):
            if others[a] == others[b]:
                matrix[a, b] += plane.first[rows[a], rows[b]]
            if rows[a] == rows[b]:
                matrix[a, b] += plane.second[others[a], others[b]]
    return matrix


@inline
def add_change(
    rows: ComplexMatrix, rim: ComplexMatrix, targets: Indices, change: ComplexMatrix
) -> None:
    """Add a child's change to a front. `targets` says where its rim stands among the places."""
    count = len(rows)
    for a, row in enumerate(targets):
        for b, column in enumerate(targets):
            if row < count:
                rows[row, column] += change[a, b]
            elif column >= count:
                rim[row - count, column - count] += change[a, b]


@inline
def eliminate(rows: ComplexMatrix, rim: ComplexMatrix, kept: ComplexVector) -> None:
    """Keep a front's F⁻¹ and X = F⁻¹B, and take BᵀX off its rim's matrix."""
    count, length = len(rows), len(rim)
    inverse = np.ascontiguousarray(np.linalg.inv(rows[:, :count].copy()))
    coupling, solved = rows[:, count:].copy(), matrix_at(kept, count**2, count, length)
    for index, entry in enumerate(inverse.ravel()):
        kept[index] = entry
    if length:
        np.dot(inverse, coupling, solved)
        lost = np.dot(coupling.T, solved)
        for a in range(length):
            for b in range(length):
                rim[a, b] -= lost[a, b]


@inline
def in_basis(matrix: ComplexMatrix, place: int, start: int, vectors: RealMatrix) -> ComplexVector:
    """Return Uᵀ times what a node of the rim is to a cell's nodes, along one axis.

    That is its coupling to each if it lies beyond them, and otherwise 1 at its own.
    """
    count = len(vectors)
    found, is_within = np.zeros(count, np.complex128), start <= place < start + count
    for i in range(count):
        weight = (1 + 0j) * (start + i == place) if is_within else matrix[place, start + i]
        for a in range(count):
            found[a] += weight * vectors[i, a]
    return found


@inline
def cell_change(plane: Plane, part: Indices, rim: Indices, inverse: ComplexVector) -> ComplexMatrix:
    """Return −BᵀF⁻¹B = −Z G Zᵀ, where Z = Bᵀ(U₁ ⊗ U₂)."""
    top, bottom, left, right, _, _, first, second = part
    m, n = bottom - top, right - left
    plain = np.empty((len(rim), m * n), np.complex128)
    weighted = np.empty_like(plain)
    for index, place in enumerate(rim):
        row, column = divmod(place, len(plane.second))
        down = in_basis(plane.first, row, top, basis_at(plane.bases, first, m)[0])
        across = in_basis(plane.second, column, left, basis_at(plane.bases, second, n)[0])
        for a in range(m):
            for b in range(n):
                plain[index, a * n + b] = entry = down[a] * across[b]
                weighted[index, a * n + b] = -entry * inverse[a * n + b]
    return np.dot(weighted, plain.T)


@kernel
def factorise(
    parts: IndexTable,
    plane: Plane,
    layout: Layout,
    diagonal: ComplexMatrix,
    energies: ComplexVector,
) -> ComplexVector:
    """Return the numbers that all parts keep. `energies` has each cell's λ₁ + λ₂ in turn."""
    numbers, used = np.empty(layout.starts[-1, 2], np.complex128), 0
    positions = np.zeros(diagonal.size, np.int64)
    passed = [(0, np.zeros((0, 0), np.complex128))]
    for index in range(len(parts)):
        top, _, left, _, axis, _, basis, _ = parts[index]
        (own, rim), kept = places_of(layout, index), numbers[layout.starts[index, 2] :]
        if basis != NO_BASIS:
            for a in range(len(own)):
                kept[a] = 1 / (energies[used + a] + diagonal[top, left])
            passed.append((index, cell_change(plane, parts[index], rim, kept)))
            used += len(own)
            continue
        places = layout.places[layout.starts[index, 0] : layout.starts[index + 1, 0]]
        for position, place in enumerate(places):
            positions[place] = position
        rows = front_rows(plane, diagonal, places, len(own))
        change = np.zeros((len(rim), len(rim)), np.complex128)
        for _ in range(0 if axis == LEAF else 2):
            child, own_change = passed.pop()
            add_change(rows, change, positions[places_of(layout, child)[1]], own_change)
        if len(own):
            eliminate(rows, change, kept)
        passed.append((index, change))
    return numbers


@inline
def transform(left: RealMatrix, field: Split, right: RealMatrix, spare: Split) -> None:
    """Replace a cell's values Y by left · Y · right."""
    m, (n, width) = len(left), right.shape
    for i in range(m):
        for j in columns(0, width):
            total = zero()
            for k in range(m):
                total += left[i, k] * load(field, (k, j))
            store(spare, (i, j), total)
    for i in range(m):
        for j in columns(0, width):
            total = zero()
            for k in range(n):
                total += complex(spare[i, 0, k], spare[i, 1, k]) * load(right, (k, j))
            store(field, (i, j), total)


@inline
def solve_cell(
    plane: Plane, part: Indices, inverse: ComplexVector, field: Split, spare: Split
) -> None:
    """Replace a cell's right side R by U₁(G ∘ U₁ᵀRU₂)U₂ᵀ."""
    m, n = part[1] - part[0], part[3] - part[2]
    first, first_transposed = basis_at(plane.bases, part[6], m)
    second, second_transposed = basis_at(plane.bases, part[7], n)
    transform(first_transposed, field, second, spare)
    for a in range(m):
        for b in range(n):
            value = complex(field[a, 0, b], field[a, 1, b]) * inverse[a * n + b]
            field[a, 0, b], field[a, 1, b] = value.real, value.imag
    transform(first, field, second_transposed, spare)


@inline
def pass_cell(
    plane: Plane,
    part: Indices,
    inverse: ComplexVector,
    grid: ComplexMatrix,
    work: Split,
    back: bool,
) -> None:
    """On the way out its rim loses BᵀF⁻¹r. On the way `back` it becomes F⁻¹(r − B · rim).

    A side that lies beyond the grid is read at the cell's own edge, and gets the coupling 0.
    """
    top, bottom, left, right = part[0], part[1], part[2], part[3]
    above, below = max(top - 1, 0), min(bottom, grid.shape[0] - 1)
    before, after = max(left - 1, 0), min(right, grid.shape[1] - 1)
    field, spare = work[: len(work) // 2], work[len(work) // 2 :]
    for i in range(top, bottom):
        up, down = plane.first[above, i] * (above < top), plane.first[below, i] * (below == bottom)
        first, last = grid[i, before] * (before < left), grid[i, after] * (after == right)
        for j in range(left, right):
            value = grid[i, j]
            if back:
                value -= up * grid[above, j] + down * grid[below, j]
                value -= first * plane.second[before, j] + last * plane.second[after, j]
            field[i - top, 0, j - left], field[i - top, 1, j - left] = value.real, value.imag
    solve_cell(plane, part, inverse, field, spare)
    for i in range(top, bottom):
        up, down = plane.first[above, i] * (above < top), plane.first[below, i] * (below == bottom)
        first = last = 0j
        for j in range(left, right):
            value = complex(field[i - top, 0, j - left], field[i - top, 1, j - left])
            if back:
                grid[i, j] = value
            else:
                grid[above, j] -= up * value
                grid[below, j] -= down * value
                first += plane.second[before, j] * value
                last += plane.second[after, j] * value
        grid[i, before] -= first * (before < left)
        grid[i, after] -= last * (after == right)


@kernel
def substitute(
    parts: IndexTable, plane: Plane, layout: Layout, numbers: ComplexVector, grid: ComplexMatrix
) -> None:
    """Replace a right side on the grid by the solution."""
    flat, side = grid.ravel(), plane.widest + -plane.widest % WIDTH
    work = np.zeros((2 * side, 2, side))
    taken = np.empty(plane.widest**2 + 2 * sum(grid.shape), np.complex128)
    found = np.empty_like(taken)
    for index in range(len(parts)):
        (own, rim), start = places_of(layout, index), layout.starts[index, 2]
        m, n = len(own), len(rim)
        if parts[index, 6] != NO_BASIS:
            pass_cell(plane, parts[index], numbers[start:], grid, work, False)
        elif m:  # F⁻¹r stays in the front, and the rim loses Xᵀr.
            for a in range(m):
                taken[a] = flat[own[a]]
            np.dot(matrix_at(numbers, start, m, m), taken[:m], found[:m])
            for a in range(m):
                flat[own[a]] = found[a]
            if n:
                np.dot(taken[:m], matrix_at(numbers, start + m * m, m, n), found[:n])
                for a in range(n):
                    flat[rim[a]] -= found[a]
    for place, is_unknown in enumerate(plane.unknowns.ravel()):
        flat[place] *= is_unknown  # A cell has written to the walls beside it too.
    for index in range(len(parts) - 1, -1, -1):
        (own, rim), start = places_of(layout, index), layout.starts[index, 2]
        m, n = len(own), len(rim)
        if parts[index, 6] != NO_BASIS:
            pass_cell(plane, parts[index], numbers[start:], grid, work, True)
        elif m and n:  # The front loses X times its rim.
            for a in range(n):
                taken[a] = flat[rim[a]]
            np.dot(matrix_at(numbers, start + m * m, m, n), taken[:n], found[:m])
            for a in range(m):
                flat[own[a]] -= found[a]
