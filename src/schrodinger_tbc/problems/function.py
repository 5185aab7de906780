"""The one form in which a field or a potential reaches the solvers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.space.line import Domain, Interval

THIN = 1 / 2000
"""Of an axis. A quadrature that does not know where thinner detail lies may step over it."""


class Partition(NamedTuple):
    """All of a function's detail along one variable."""

    breaks: Real
    """Where it may jump, bend or be singular."""
    panels: Real
    """Rows (low, high) of narrow cells. A polynomial of low degree fits it on each, and on any
    sixty-fourth of the axis that holds neither them nor a break."""

    @property
    def edges(self) -> Real:
        return np.union1d(self.breaks, self.panels)

    @property
    def cuts(self) -> Real:
        """The breaks, and the places where the panels change their width."""
        breaks, panels = self
        if not len(panels):
            return breaks
        widths = np.diff(panels).ravel()
        goes_on = (panels[1:, 0] == panels[:-1, 1]) & np.isclose(widths[1:], widths[:-1], 0.1, 0)
        ends = panels[np.r_[True, ~goes_on], 0], panels[np.r_[~goes_on, True], 1]
        return np.unique(np.r_[breaks, *ends])

    def within(self, ends: Interval) -> "Partition":
        breaks, panels = ((ends[0] <= x) & (x <= ends[1]) for x in self)
        return Partition(self.breaks[breaks], self.panels[panels.all(axis=1)])

    def middles(self, ends: Interval, most: int) -> Real:
        """A point of each piece between two edges, or of every so many if they are too many."""
        edges = np.unique(np.r_[np.linspace(*ends, 4), self.edges])
        # Rounding may make two breaks of one. The middle itself is often a point of symmetry.
        points = (edges[:-1] + 0.49 * np.diff(edges))[np.diff(edges) > 1e-13 * np.ptp(edges)]
        return points[:: len(points) // most + 1]


class Detail(NamedTuple):
    axes: list[Partition]
    time: Partition
    sheet_width: float
    sheet_height: float
    """Of THIN detail that is curved, slanted or moving, and so lies elsewhere than the partitions
    say. The height is a bound."""

    def within(self, domain: Domain) -> "Detail":
        pairs = zip(self.axes, domain, strict=True)
        return self._replace(axes=[partition.within(ends) for partition, ends in pairs])


class SpatialFunction(ABC):
    is_time_dependent = False
    other_interpolant: "SpatialFunction | None" = None
    """For samples, a second interpolant. The two differ by what the samples lack."""
    has_modes = False
    """Whether it is made from computed modes. Its other interpolant then has coarser ones."""
    cut_peak = cut_norm = 0.0
    """For a field, the peak and the L² norm of what the domain or its samples' rim cuts off."""
    extent: Domain | None = None
    """For samples, the box that they fill. At its sides a field jumps, and a potential bends."""

    @abstractmethod
    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        """Finite values, real or complex, on the tensor product of the axes' points."""

    def at_times(self, axes: list[Real], times: Real) -> NDArray:
        """Return its values on (time, x1, …)."""
        return np.array([self(*axes, t=t) for t in times.tolist()])

    def continued(self, *axes: Real, t: float = 0.0) -> NDArray | None:
        """What it goes on to be beyond the domain, or NaN. None if it says nothing of that."""
        return None

    def analytic(self, axes: Sequence[NDArray], anchors: Sequence[Real]) -> NDArray | None:
        """Return its continuation from real anchors to complex points, if it has a formula."""
        return None

    def detail(self, domain: Domain, duration: float = 0.0) -> Detail | None:
        """If that is known for sure. Otherwise samples have to find it."""
        return None

    def range_bound(self, cells: Real) -> float:
        """Bound how much it varies over some cells, which are on (cell, axis or time, end)."""
        return np.inf

    def varies_along(self, axis: int) -> bool:
        """False only if it is known not to."""
        return True

    def analysed_as(self, domain: Domain, duration: float) -> str:
        return "sampled"
