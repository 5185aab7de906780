"""The plain data that nested dissection hands to its kernels."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real

LEAF = NO_BASIS = -1


class Part(NamedTuple):
    """Unknowns that are eliminated together. The kernels get each part as a row of a table."""

    top: int
    bottom: int
    left: int
    right: int
    """These four bound the block of nodes within its rim, as slices do."""
    axis: int = LEAF
    cut: int = 0
    """The separator that halves the block. A leaf has none, and owns the whole block."""
    first_basis: int = NO_BASIS
    second_basis: int = NO_BASIS
    """For a cell, where U₁ and U₂ begin among the plane's bases."""

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top, self.right - self.left

    @property
    def most_places(self) -> tuple[int, int]:
        """Its own unknowns and its rim's, if no wall takes any."""
        m, n = self.shape
        return (n, m, m * n)[self.axis], 2 * (m + n)


class Plane(NamedTuple):
    first: Annotated[Complex, 2]
    second: Annotated[Complex, 2]
    """K₁ and K₂."""
    unknowns: Annotated[NDArray[np.int64], 2]
    """1 at each node that is one, and 0 at the others."""
    bases: Annotated[Real, 1]
    widest: int
    """The most nodes that a leaf has along an axis."""


class Layout(NamedTuple):
    places: Annotated[NDArray[np.int64], 1]
    starts: Annotated[NDArray[np.int64], 2]
    """For each part and then for the end: where its own places, its rim and its numbers begin."""
