"""How a function's squared norm is spread over the wavenumbers of one axis."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from schrodinger_tbc.arrays import Real

UNALIASED = 0.75
"""Of the samples' highest wavenumber. Nearer to that limit, aliasing could hide a tail."""


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Shares of a squared norm, at evenly spaced |k| from zero on."""

    spacing: float
    shares: Real

    @cached_property
    def wavenumbers(self) -> Real:
        return self.spacing * np.arange(len(self.shares), dtype=np.float64)

    @cached_property
    def tails(self) -> Real:
        return np.sqrt(np.cumsum(self.shares[::-1])[::-1])

    def tail(self, k: Real | float) -> Real:
        """The norm of the waves from k on."""
        k = np.minimum(k, UNALIASED * self.wavenumbers[-1])
        return np.interp(k, self.wavenumbers, self.tails)

    def distance(self, other: "Spectrum") -> float:
        """Between the amplitudes of two that have the same spacing."""
        size = max(len(self.shares), len(other.shares))
        own, others = (np.pad(s.shares, (0, size - len(s.shares))) ** 0.5 for s in (self, other))
        return float(np.linalg.norm(own - others))

    def bandwidth(self, negligible: float) -> float:
        """The wavenumber beyond which the norm is below `negligible`."""
        return self.spacing * max(int(np.count_nonzero(self.tails > negligible)), 1)

    @property
    def median(self) -> float:
        return self.bandwidth(self.tails[0] * 0.5**0.5)

    def shares_between(self, edges: Real) -> Real:
        summed = np.histogram(self.wavenumbers, edges, weights=self.shares)[0]
        # A bin may be narrower than the spacing, and a symmetric field has every other mode empty.
        envelope = np.maximum(self.shares, np.r_[self.shares[1:], 0]) / self.spacing
        return np.maximum(
            summed, np.interp(edges[:-1], self.wavenumbers, envelope) * np.diff(edges)
        )
