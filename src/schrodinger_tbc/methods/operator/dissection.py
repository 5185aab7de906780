"""The inverse of K₁ ⊗ 1 + 1 ⊗ K₂ + D in a plane, by nested dissection along the elements.

The rectangle of elements is halved again and again. Its parts touch only through a *separator*,
which is one line of nodes, and an end's pseudo-points count as an element. Eliminating a part's
unknowns changes only the matrix on its *rim*, which is the nodes around it.

- A *front* eliminates some unknowns. If F is their own matrix and B couples them to the rim, it
  keeps F⁻¹ and X = F⁻¹B, and the rim's matrix loses BᵀX.
- A *cell* does so for an element's interior in which D is a sum of one real part along each axis,
  and a constant. The eigenvectors U₁ and U₂ of the two axes make F diagonal. So it keeps p²
  numbers, where a front would keep p⁴.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real, Resolvent
from schrodinger_tbc.compiled.loading import loaded
from schrodinger_tbc.methods.operator.axis import SparseAxis

LEAST_UNKNOWNS = 12_000
"""With fewer, SuperLU is done before the kernels could be loaded."""
MOST_ENTRIES = 130
"""For each unknown. With more, as dense interiors of a high degree have, SuperLU is as quick."""
SEPARABLE = 1e-13
"""Of D's size in an element, the most by which it may differ from a sum of parts along the axes."""

Block = tuple[slice, slice]
"""The nodes between two separators on each axis."""


class Part(NamedTuple):
    """Unknowns that are eliminated together. Places are those of the flattened grid."""

    own: NDArray
    rim: NDArray
    children: int
    """How many of the latest parts before it pass their rims' matrices on to it."""
    cell: Block | None = None


class Dissection:
    """The order of elimination, which serves every shift."""

    def __init__(self, axes: Sequence[SparseAxis], potential: NDArray, is_unknown: NDArray) -> None:
        self.axes, self.potential, self.is_unknown = axes, potential, is_unknown
        self.places = np.where(is_unknown, np.arange(is_unknown.size).reshape(potential.shape), -1)
        self.framed = np.pad(self.places, 1, constant_values=-1)
        self.parts: list[Part] = []
        self.divide([separators(axis) for axis in axes])

    @classmethod
    def if_it_pays(
        cls, axes: Sequence[SparseAxis], potential: NDArray, is_unknown: NDArray
    ) -> Self | None:
        unknowns = np.count_nonzero(is_unknown)
        if len(axes) != 2 or unknowns < LEAST_UNKNOWNS or any(a.line.is_periodic for a in axes):
            return None
        found = cls(axes, potential, is_unknown)
        return found if found.entries < MOST_ENTRIES * unknowns else None

    @property
    def entries(self) -> int:
        """The complex numbers that its fronts keep."""
        return sum(len(p.own) * (len(p.own) + len(p.rim)) for p in self.parts if not p.cell)

    def divide(self, cuts: list[NDArray]) -> None:
        """Add the parts within the outermost of some separators, each after its children."""
        block = slice(cuts[0][0] + 1, cuts[0][-1]), slice(cuts[1][0] + 1, cuts[1][-1])
        rim = self.rim_of(block)
        widths = [(x[-1] - x[0]) * (len(x) > 2) for x in cuts]
        if not max(widths):
            own = self.places[block].ravel()
            is_cell = own.size and own.min() >= 0 and is_separable(self.potential[block])
            leaf = Part(own, rim, 0, block) if is_cell else Part(own[own >= 0], rim[rim >= 0], 0)
            self.parts.append(leaf)
            return
        axis = int(np.argmax(widths))
        middle = 1 + int(abs(2 * cuts[axis][1:-1] - cuts[axis][0] - cuts[axis][-1]).argmin())
        for half in (cuts[axis][: middle + 1], cuts[axis][middle:]):
            self.divide([half, cuts[1]] if axis == 0 else [cuts[0], half])
        own = self.places.take(cuts[axis][middle], axis)[block[1 - axis]]
        self.parts.append(Part(own[own >= 0], rim[rim >= 0], 2))

    def rim_of(self, block: Block) -> NDArray:
        """Its two sides across the first axis, and then the second's. −1 marks no unknown."""
        rows, columns = (slice(each.start + 1, each.stop + 1) for each in block)
        across = self.framed[[rows.start - 1, rows.stop], columns]
        return np.r_[across.ravel(), self.framed[rows, [columns.start - 1, columns.stop]].T.ravel()]

    def inverse(self, diagonal: Complex) -> Resolvent:
        """The product with the inverse, on the unknowns. D is given on the whole grid."""
        factors, entries = Factors(self, diagonal), np.flatnonzero(self.is_unknown)

        def solve(vector: NDArray) -> NDArray:
            # The last place stands for all that are no unknowns.
            grid = np.zeros(diagonal.size + 1, complex)
            grid[entries] = vector
            factors.kernels.substitute(factors.table, factors.places, factors.numbers, grid)
            return grid[entries]

        return solve


def separators(axis: SparseAxis) -> NDArray:
    """The places of the elements' ends on the padded axis, and one beyond each of its ends."""
    ends = axis.nodes.start + np.cumsum([0, *(len(piece) - 1 for piece in axis.line.pieces)])
    return np.r_[-1, ends, axis.size]


def is_separable(values: NDArray) -> bool:
    rest = values - values[:, :1].real - values[0].real + values[0, 0].conjugate()
    return bool(abs(rest).max() <= SEPARABLE * abs(values).max())


class Factors:
    """The numbers that each part keeps, in the flat arrays that `kernels.py` describes."""

    def __init__(self, dissection: Dissection, diagonal: Complex) -> None:
        self.kernels: Any = loaded("methods.operator.kernels")
        self.diagonal, parts = diagonal, dissection.parts
        self.matrices = [axis.kinetic.toarray().astype(complex) for axis in dissection.axes]
        self.bases: dict[tuple[int, int, bytes], Basis] = {}
        self.places = np.concatenate([each for part in parts for each in (part.own, part.rim)])
        shapes = np.array([shape_of(part) for part in parts])
        counts = [(len(p.own) + len(p.rim), size_of(p)) for p in parts]
        starts = np.cumsum([(0, 0), *counts], axis=0)
        self.table = np.c_[starts[:-1], shapes, [len(part.rim) for part in parts]].copy()
        self.numbers = np.empty(starts[-1, 1], complex)
        self.positions = np.zeros(diagonal.size, int)
        passed: list[tuple[NDArray, Complex]] = []
        for part, start, stop in zip(parts, starts[:-1, 1], starts[1:, 1], strict=True):
            children = [passed.pop() for _ in range(part.children)]
            kept = self.numbers[start:stop]
            change = self.cell(part.cell, kept) if part.cell else self.front(part, children, kept)
            passed.append((part.rim, change))

    def front(self, part: Part, children: list[tuple[NDArray, Complex]], kept: Complex) -> Complex:
        """Eliminate its own unknowns, and return the change of its rim's matrix."""
        places, count = np.r_[part.own, part.rim], len(part.own)
        self.positions[places] = np.arange(len(places))
        own, rim = np.zeros((count, len(places)), complex), np.zeros((len(part.rim),) * 2, complex)
        self.kernels.assemble(own, places, *self.matrices, self.diagonal)
        for child_rim, change in children:
            self.kernels.add_change(own, rim, child_rim, self.positions, change)
        inverse, solved = kept[: count**2].reshape(count, count), kept[count**2 :]
        inverse[...] = np.linalg.inv(own[:, :count])
        solved = np.matmul(inverse, own[:, count:], out=solved.reshape(count, len(part.rim)))
        rim -= own[:, count:].T @ solved
        return rim

    def cell(self, block: Block, kept: Complex) -> Complex:
        """The same. In the eigenvectors, F⁻¹ is the array G = 1/(λ₁ + λ₂ + constant)."""
        values = self.diagonal[block]
        first = self.basis(0, block[0], (values[:, 0] - values[0, 0]).real)
        second = self.basis(1, block[1], (values[0] - values[0, 0]).real)
        inverse = 1 / (first.energies[:, None] + second.energies + values[0, 0])
        stored = inverse, first.vectors, first.couplings, second.vectors, second.couplings
        np.concatenate([each.ravel() for each in stored], out=kept)
        mixed = second.weighted() @ inverse.T @ first.weighted().T
        (m, n), rows = inverse.shape, 2 * len(second.vectors)
        change = np.empty((rows + 2 * m,) * 2, complex)
        change[:rows, :rows] = second.along_sides(first.couplings, inverse)
        change[rows:, rows:] = first.along_sides(second.couplings, inverse.T)
        change[:rows, rows:] = mixed.reshape(2, n, 2, m).swapaxes(0, 2).reshape(rows, -1)
        change[rows:, :rows] = change[:rows, rows:].T
        return np.negative(change, out=change)

    def basis(self, axis: int, inner: slice, part: Real) -> "Basis":
        if (key := (axis, inner.start, part.tobytes())) not in self.bases:
            self.bases[key] = Basis.of(self.matrices[axis], inner, part)
        return self.bases[key]


class Basis(NamedTuple):
    """The eigenpairs of one axis's matrix within an element, with D's part along that axis."""

    energies: Complex
    vectors: Complex
    couplings: Complex
    """Of each eigenvector to the element's two ends, on (end, eigenvector)."""

    @classmethod
    def of(cls, matrix: Complex, inner: slice, part: Real) -> Self:
        """Within an element the matrix is real, and among pseudo-points it is diagonal."""
        own, ends = matrix[inner, inner] + np.diag(part), np.array([inner.start - 1, inner.stop])
        energies, vectors = (
            (np.diag(own), np.eye(len(own))) if own.imag.any() else np.linalg.eigh(own.real)
        )
        is_there = (ends >= 0) & (ends < len(matrix))
        couplings = matrix[ends * is_there, inner] * is_there[:, None] @ vectors
        return cls(energies, vectors.astype(complex), couplings)

    def weighted(self) -> Complex:
        """The vectors times each end's couplings, on (end and node, eigenvector)."""
        return (self.couplings[:, None] * self.vectors).reshape(-1, len(self.energies))

    def along_sides(self, across: Complex, inverse: Complex) -> Complex:
        """BᵀF⁻¹B among the two sides along this axis, given the couplings `across` them."""
        weights = (across[:, None] * across) @ inverse
        blocks = (weights[:, :, None] * self.vectors) @ self.vectors.T
        return blocks.swapaxes(1, 2).reshape(2 * len(self.vectors), -1)


def shape_of(part: Part) -> tuple[int, int]:
    """A cell's nodes along each axis. For a front, its own unknowns and 0."""
    if not part.cell:
        return len(part.own), 0
    rows, columns = (each.stop - each.start for each in part.cell)
    return rows, columns


def size_of(part: Part) -> int:
    """The numbers that it keeps."""
    shape = shape_of(part)
    if part.cell:
        return math.prod(shape) + sum(count * (count + 2) for count in shape)
    return len(part.own) * (len(part.own) + len(part.rim))
