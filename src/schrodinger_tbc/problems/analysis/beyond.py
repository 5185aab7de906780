"""What the terms together do beyond a side at which they are not level."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.problems.analysis.analytic import (
    FARTHEST,
    LIMITS,
    OVERFLOWING,
    along_normal,
    by_offset,
    last_well,
    trend,
)
from schrodinger_tbc.problems.edges import INFINITE
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.terms.basic import further_heights
from schrodinger_tbc.problems.terms.term import Side

WELL_SAMPLES = 400
"""They are 4% apart. A narrower well is not analytic along any tail that is tried."""


@dataclass(frozen=True, eq=False)
class Beyond:
    """Its arrays have an entry for each of a few lines that lead out of the side."""

    hamiltonian: Hamiltonian
    side: Side
    angle: float
    """The most by which a tail may turn."""

    @property
    def length(self) -> float:
        return self.hamiltonian.lengths[self.side[0]]

    def further(self, offsets: NDArray) -> NDArray:
        axes = along_normal(self.hamiltonian, self.side, offsets)
        return by_offset(further_heights(self.hamiltonian, axes), self.side)

    @cached_property
    def at_end(self) -> NDArray:
        return self.further(np.zeros(1))[0]

    @cached_property
    def heights(self) -> Real:
        """V and the other terms at the end, on the lines that no hard wall closes."""
        axes = along_normal(self.hamiltonian, self.side, np.zeros(1))
        potential = self.hamiltonian.potential
        heights = (self.at_end + (potential(*axes).ravel() if potential else 0)).real
        return heights[heights < INFINITE]

    def change(self, offsets: NDArray) -> NDArray:
        """Return the change from the end to some offsets, on (offset, line)."""
        return self.further(offsets) - self.at_end

    @cached_property
    def trends(self) -> Real:
        return trend(self.change(self.length * LIMITS), self.length)

    @property
    def rises(self) -> bool:
        """Whether it does so for ever on every line, so that no wave can leave."""
        return bool((self.trends > 0).all())

    @property
    def falls(self) -> bool:
        return bool((self.trends < 0).any())

    @cached_property
    def limits(self) -> NDArray:
        """The change at infinity, or 0 where that has no limit."""
        return self.change(self.length * LIMITS[-1:])[0] * (self.trends == 0)

    @cached_property
    def binds_without_end(self) -> bool:
        """Whether it attracts more than −1/(4r²) far away, and so has infinitely many levels."""
        far = FARTHEST * self.length
        depths = (self.limits - self.change(np.array([far]))[0]).real
        return bool((depths[self.trends == 0] > 1 / (4 * far**2)).any())

    @cached_property
    def last_well(self) -> float:
        """The distance of the bottom of the last well, or 0."""
        distances = self.length * np.r_[0, np.geomspace(1 / FARTHEST, FARTHEST, WELL_SAMPLES)]
        changes = self.change(distances).real
        is_huge = np.logical_or.accumulate(abs(changes) > OVERFLOWING)
        changes = np.where(is_huge, OVERFLOWING * np.sign(changes), changes)
        return last_well(distances, changes, self.length)
