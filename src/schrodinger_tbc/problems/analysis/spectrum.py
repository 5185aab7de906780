"""How a function's squared norm is spread over the wavenumbers of one axis."""

from collections.abc import Sequence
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

    @classmethod
    def largest(cls, spectra: Sequence["Spectrum"]) -> "Spectrum":
        """Return the one whose every tail is the largest of theirs. They have the same spacing."""
        if len(spectra) == 1:
            return spectra[0]
        squares = np.max([spectrum.tails**2 for spectrum in spectra], axis=0)
        return cls(spectra[0].spacing, -np.diff(squares, append=0))

    def squared(self) -> "Spectrum":
        """Return the one whose tails are the squares of its own."""
        return Spectrum(self.spacing, -np.diff(self.tails**4, append=0))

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
