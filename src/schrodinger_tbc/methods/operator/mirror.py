"""An operator on the fields that are even along some axes, which have half the unknowns for each.

If H and a field are both even about the middle of an axis, the field stays so. It is then y = Pw,
where each column of P is an unknown and its mirror images, with the norm 1. So w has y's norm, and
its matrix PᵀHP is again a sum of one matrix for each axis and a diagonal.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from schrodinger_tbc.arrays import Complex, Matrix, Real
from schrodinger_tbc.methods.operator.axis import SparseAxis
from schrodinger_tbc.methods.operator.matrix import Operator
from schrodinger_tbc.space.tensor import norm

ODD_ROUNDING = 1e-11
"""An odd part below this share of the whole is rounding, from a mesh's nodes or a mode's solve."""


def isometry(owners: NDArray) -> Matrix:
    """Return P, given the column to which each row belongs."""
    entries = np.bincount(owners)[owners] ** -0.5
    return sparse.csr_array((entries, owners, np.arange(len(owners) + 1)))


class HalfAxis(SparseAxis):
    """The lower half of a mirrored axis, with only what an operator's matrix and resolvent need."""

    def __init__(self, whole: SparseAxis) -> None:
        self.whole, self.line, self.is_leaky = whole, whole.line, whole.is_leaky
        self.size = (whole.size + 1) // 2
        self.nodes = slice(whole.nodes.start, self.size)

    @property
    def walls(self) -> list[int]:
        return [place for place in self.whole.walls if place < self.size]

    @property
    def separators(self) -> NDArray:
        return np.r_[self.whole.separators[self.whole.separators < self.whole.size // 2], self.size]

    @cached_property
    def kinetic(self) -> Matrix:
        places = np.arange(self.whole.size)
        halving = isometry(np.minimum(places, places[::-1]))
        return (halving.T @ self.whole.kinetic @ halving).tocsr()


class Mirrors:
    """The axes along which an operator is even, and the tests of what else is."""

    def __init__(self, operator: Operator) -> None:
        self.operator, numbers = operator, operator.padded(np.arange(len(operator.entries)))
        self.images = {
            index: np.flip(numbers, index)[operator.is_unknown]
            for index in range(len(operator.axes))
            if operator.has_laplacian
            and np.array_equal(operator.is_unknown, np.flip(operator.is_unknown, index))
        }
        """For each axis along which the walls are even, the image of each unknown."""
        lowest_energy = (np.pi / max(np.ptp(axis.line.interval) for axis in operator.axes)) ** 2
        self.heights = abs(operator.potential) + lowest_energy
        axes = self.keeping_heights(list(self.images), operator.potential[None], np.ones(1))
        self.axes = [axis for axis in axes if is_mirrored(operator.axes[axis])]

    def keeping_heights(self, axes: Sequence[int], shapes: NDArray, sizes: Real) -> list[int]:
        """Return the axes along which sums of some diagonals, with weights so large, are even."""
        allowed = ODD_ROUNDING * (self.heights + sizes @ abs(shapes)) if axes else 0
        return [
            axis
            for axis in axes
            if (sizes @ abs(shapes - shapes.take(self.images[axis], 1)) <= allowed).all()
        ]

    def keeping_field(self, field: Complex) -> list[int]:
        """Return the axes along which both the operator and a field are even."""
        allowed = ODD_ROUNDING * norm(field)
        return [axis for axis in self.axes if norm(field - field[self.images[axis]]) <= allowed]


def is_mirrored(axis: SparseAxis) -> bool:
    roots = sparse.diags_array(abs(axis.kinetic).sum(axis=1) ** -0.5)
    odd = roots @ (axis.kinetic - axis.kinetic[::-1, ::-1]) @ roots
    return axis.ends[0] == axis.ends[1] and bool(abs(odd).max() <= ODD_ROUNDING)


class Fold:
    """The even fields along some of the mirrors' axes. With no axes it changes nothing."""

    def __init__(self, mirrors: Mirrors, axes: Sequence[int]) -> None:
        self.axes, whole = list(axes), mirrors.operator
        first = np.arange(len(whole.entries))
        for axis in axes:
            first = np.minimum(first, first[mirrors.images[axis]])
        self.kept, self.owners, self.counts = np.unique(
            first, return_inverse=True, return_counts=True
        )
        """The unknown that stands for each set of images, each unknown's set, and their sizes."""
        self.matrix, self.operator = isometry(self.owners), halved(whole, axes)

    def folded(self, field: Complex) -> Complex:
        return field @ self.matrix if self.axes else field

    def unfolded(self, fields: Complex) -> Complex:
        """Return whole fields, for any number that are on (…, unknown)."""
        return (fields * self.counts**-0.5).take(self.owners, -1) if self.axes else fields


def halved(operator: Operator, axes: Sequence[int]) -> Operator:
    """Return PᵀHP."""
    if not axes:
        return operator
    own = [HalfAxis(axis) if index in axes else axis for index, axis in enumerate(operator.axes)]
    diagonal = operator.grid_potential[tuple(slice(axis.size) for axis in own)]
    return Operator(own, operator.coefficients._replace(diagonal=diagonal), operator.accuracy)
