"""One axis, divided into elements."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.space.elements import Elements

ROUGH_DEGREE = 6
"""The most where V is rough, since there short elements gain as much as a high degree does."""


class Division(NamedTuple):
    """One axis's elements."""

    edges: Real
    degrees: NDArray
    jumps: Real
    """V's range in each element that an edge crosses, or in which V is otherwise rough. Else 0."""

    @property
    def ends(self) -> Real:
        return np.c_[self.edges[:-1], self.edges[1:]]

    def touches(self, places: Real) -> NDArray:
        """Return whether each element ends at one of some places."""
        return np.isin(self.edges[:-1], places) | np.isin(self.edges[1:], places)

    def with_margins(self, singular_places: Real) -> "Division":
        """A wall's stand-in is blurred, so the fine elements go on a little beyond its edge."""
        lengths = np.diff(self.edges)
        is_wall = (self.jumps * lengths**2 > self.degrees**2) & ~self.touches(singular_places)
        walls, widths = self.ends[is_wall], lengths[is_wall, None] * [-1 / 2, 1 / 2]
        reaches = (walls + widths).ravel().clip(self.edges[0], self.edges[-1])
        hosts = np.searchsorted(self.edges[1:-1], reaches)
        is_cut = ~is_wall[hosts] & (lengths[hosts] > 3 * abs(widths).ravel())
        edges = np.union1d(self.edges, reaches[is_cut])
        owners = np.searchsorted(self.edges, edges[:-1], "right") - 1
        is_margin = ~is_wall[owners] & np.isin(np.c_[edges[:-1], edges[1:]], walls).any(axis=1)
        degrees = np.where(is_margin, ROUGH_DEGREE - 2, self.degrees[owners])
        is_whole = np.diff(edges) == lengths[owners]
        degrees = np.where(is_whole, np.maximum(degrees, self.degrees[owners]), degrees)
        return Division(edges, degrees, np.where(is_margin, self.jumps.max(), self.jumps[owners]))

    def line(self, box: Hamiltonian, axis: int, wavenumber: float) -> Elements:
        pairs = zip(self.ends.tolist(), self.degrees.tolist(), strict=True)
        pieces = [box.element(axis, (low, high), degree + 1) for (low, high), degree in pairs]
        return Elements(pieces, box.is_periodic(axis), wavenumber)


def divided(edges: Real, parts: NDArray) -> Real:
    return np.interp(np.arange(parts.sum() + 1), np.r_[0, np.cumsum(parts)], edges)
