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

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real, Resolvent
from schrodinger_tbc.compiled.arrays import padded
from schrodinger_tbc.compiled.loading import loaded
from schrodinger_tbc.methods.operator.axis import SparseAxis
from schrodinger_tbc.methods.operator.parts import NO_BASIS, Layout, Part, Plane

MOST_ENTRIES = 140
"""For each unknown. With more, as dense interiors of a high degree have, SuperLU is as quick."""
SEPARABLE = 1e-13
"""Of D's size in an element, the most by which it may differ from a sum of parts along the axes."""


class Dissection:
    """The order of elimination, which serves every shift."""

    def __init__(self, axes: Sequence[SparseAxis], potential: NDArray, is_unknown: NDArray) -> None:
        self.potential, self.is_unknown = potential, is_unknown
        self.matrices = [axis.kinetic.toarray().astype(complex) for axis in axes]
        self.cuts = [axis.separators.tolist() for axis in axes]
        self.is_separable = separable_elements(potential, is_unknown, self.cuts)
        self.parts, self.energies, self.vectors = list[Part](), list[Complex](), list[Real]()
        self.bases: dict[tuple[int, int, bytes], tuple[Complex, int] | None] = {}
        self.stored = 0
        """The numbers in `vectors`."""
        self.divide(0, len(self.cuts[0]) - 1, 0, len(self.cuts[1]) - 1)

    @classmethod
    def if_it_suits(
        cls, axes: Sequence[SparseAxis], potential: NDArray, is_unknown: NDArray
    ) -> Self | None:
        if len(axes) != 2 or any(a.line.is_periodic for a in axes):
            return None
        found = cls(axes, potential, is_unknown)
        return found if found.entries < MOST_ENTRIES * is_unknown.size else None

    @property
    def entries(self) -> int:
        """The complex numbers that its fronts would keep without hard walls."""
        sizes = (part.most_places for part in self.parts if part.first_basis == NO_BASIS)
        return sum(own * (own + rim) for own, rim in sizes)

    def divide(self, first: int, last: int, start: int, stop: int) -> None:
        """Add the parts between two separators of each axis, each after its children."""
        rows, columns = self.cuts
        part = Part(rows[first] + 1, rows[last], columns[start] + 1, columns[stop])
        if last - first == stop - start == 1:
            self.parts.append(self.as_cell(part) if self.is_separable[first, start] else part)
        elif stop - start == 1 or (last - first > 1 and part.shape[0] >= part.shape[1]):
            middle = middle_of(rows, first, last)
            self.divide(first, middle, start, stop)
            self.divide(middle, last, start, stop)
            self.parts.append(Part(*part[:4], 0, rows[middle]))
        else:
            middle = middle_of(columns, start, stop)
            self.divide(first, last, start, middle)
            self.divide(first, last, middle, stop)
            self.parts.append(Part(*part[:4], 1, columns[middle]))

    def as_cell(self, leaf: Part) -> Part:
        """Return a leaf with its two bases, if both are real."""
        values = self.potential[leaf.top : leaf.bottom, leaf.left : leaf.right].real
        first = self.basis(0, leaf.top, values[:, 0] - values[0, 0])
        second = self.basis(1, leaf.left, values[0] - values[0, 0])
        if not (first and second):
            return leaf
        self.energies.append(np.add.outer(first[0], second[0]).ravel())
        return Part(*leaf[:6], first[1], second[1])

    def basis(self, axis: int, start: int, part: Real) -> tuple[Complex, int] | None:
        """Return the eigenvalues within an element with D's `part`, and where its vectors begin.

        The matrix is real within the box, and diagonal among pseudo-points.
        """
        if (key := (axis, start, part.tobytes())) not in self.bases:
            inner = slice(start, start + len(part))
            own, self.bases[key] = self.matrices[axis][inner, inner] + np.diag(part), None
            if not own.imag.any():
                energies, vectors = np.linalg.eigh(own.real)
            elif np.count_nonzero(own) == len(own):
                energies, vectors = np.diag(own), np.eye(len(own))
            else:
                return None
            self.vectors.append(padded(np.array([vectors, vectors.T])).ravel())
            self.bases[key] = energies, self.stored
            self.stored += len(self.vectors[-1])
        return self.bases[key]

    @cached_property
    def arguments(self) -> tuple[NDArray, Plane, Layout]:
        """The first three of the kernels'."""
        widest = max(int(np.diff(cuts).max()) for cuts in self.cuts)
        bases, table = np.concatenate([np.empty(0), *self.vectors]), np.array(self.parts)
        plane = Plane(
            self.matrices[0], self.matrices[1], self.is_unknown.astype(int), bases, widest
        )
        most = sum(sum(part.most_places) for part in self.parts)
        return table, plane, Layout(*kernels().laid_out(table, plane, most))

    def factors(self, diagonal: Complex) -> Complex:
        """Return the numbers that all parts keep. D is given on the whole grid."""
        energies = np.concatenate([np.empty(0, complex), *self.energies])
        return kernels().factorise(*self.arguments, diagonal, energies)

    def inverse(self, diagonal: Complex) -> Resolvent:
        """Return the product with the inverse, on the unknowns."""
        numbers, entries = self.factors(diagonal), np.flatnonzero(self.is_unknown)
        substitute, arguments = kernels().substitute, self.arguments

        def solve(vector: NDArray) -> NDArray:
            grid = np.zeros(diagonal.size, complex)
            grid[entries] = vector
            substitute(*arguments, numbers, grid.reshape(diagonal.shape))
            return grid[entries]

        return solve


def kernels() -> Any:
    return loaded("methods.operator.kernels")


def middle_of(cuts: list[int], first: int, last: int) -> int:
    """Return the number of the separator that is nearest to the middle between two."""
    return min(range(first + 1, last), key=lambda j: abs(2 * cuts[j] - cuts[first] - cuts[last]))


def separable_elements(potential: NDArray, is_unknown: NDArray, cuts: list[list[int]]) -> NDArray:
    """Return for each element whether its interior has no wall, and D is a cell's there."""
    firsts = [np.array(x[:-1]) + 1 for x in cuts]
    counts = [np.diff(x) - 1 for x in cuts]
    inner = [np.setdiff1d(np.arange(x[-1]), x) for x in cuts]
    rows, columns = (np.repeat(*pair) for pair in zip(firsts, counts, strict=True))
    values = potential[np.ix_(*inner)]
    down, across = potential[np.ix_(inner[0], columns)], potential[np.ix_(rows, inner[1])]
    rest = values - down.real - across.real + potential[np.ix_(rows, columns)].conj()

    def largest(sizes: NDArray) -> NDArray:
        for axis, count in enumerate(counts):
            sizes = np.maximum.reduceat(sizes, (np.cumsum(count) - count)[count > 0], axis)
        return sizes

    misfits = largest(np.where(is_unknown[np.ix_(*inner)], abs(rest), np.inf))
    found = np.zeros([len(count) for count in counts], bool)
    found[np.ix_(*(count > 0 for count in counts))] = misfits <= SEPARABLE * largest(abs(values))
    return found
