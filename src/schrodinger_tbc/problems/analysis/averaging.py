"""What is lost when a grid averages V's finest detail away.

A part V₀ cos Kx gives the field ripples of the relative size V₀/K², and acts on it as the potential
−V₀²/(2K²). Two grids that both average it away agree, so their gap does not show this.
"""

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.parameters import ROUGH_RATIO
from schrodinger_tbc.problems.analysis.potential import PotentialAnalysis
from schrodinger_tbc.space.line import Interval

SLOWEST_ORDER = 0.7
"""In the wavenumber. A thin wall's effect falls at the order 1, which a gap between grids shows."""


class Averaging:
    """Along a stretch of one axis."""

    def __init__(
        self,
        potential: PotentialAnalysis,
        axis: int,
        interval: Interval,
        density: float,
        duration: float,
    ) -> None:
        """`density` is the field's largest share of its squared norm in a unit of length."""
        spectrum = potential.even_spectrum(axis, interval)
        self.wavenumbers = k = spectrum.wavenumbers[1:]
        # The field is taken to be as dense on V's detail, throughout, as it is anywhere at first.
        squares = 2 * spectrum.shares[1:] * (interval[1] - interval[0]) * density
        ripples, shift = (np.cumsum((squares / k**power)[::-1])[::-1] for power in (4, 2))
        self.effects = np.sqrt(ripples) + shift * duration

    def effect(self, k: Real | float) -> Real:
        """The error if all of V beyond k is lost."""
        return np.asarray(np.interp(k, self.wavenumbers, self.effects))

    def unseen(self, k: Real | float, finer: Real | float) -> Real:
        """The part of it that the gap between two grids does not account for."""
        kept = np.minimum(np.divide(k, finer), 0.9) ** SLOWEST_ORDER
        return np.maximum(self.effect(finer) - kept * self.effect(k), 0) / (1 - kept)

    def wavenumber(self, negligible: float) -> float:
        """The highest of any detail that would be unseen, and matter."""
        k = self.wavenumbers
        return ROUGH_RATIO * float(k[self.unseen(k, ROUGH_RATIO * k) > negligible].max(initial=0))
