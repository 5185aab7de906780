"""The short waves that a filter has removed, as rays: when they leave, and through which side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.contract import Series
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.filtered import Filter
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.line import midpoints
from schrodinger_tbc.space.tensor import outer

STARTS, DIRECTIONS = 32, 2**15
"""Places and wave vectors, each of which stands for an equal share of the rays."""


@dataclass(frozen=True, eq=False)
class Rays:
    share: float
    """Of the initial squared norm."""
    sides: Real
    """The part of them that leaves through each side."""
    ambiguity: float
    """The most of that which depends on where a ray starts."""
    times: Real
    """At which they leave, ascending."""

    @classmethod
    def of(cls, problem: Problem, filters: Sequence[Filter], means: NDArray, share: float) -> Self:
        """Make them from the whole field's means over even cells of the filters' windows."""
        pairs = list(zip(filters, means.shape, strict=True))
        ks = [2 * np.pi * fft.fftfreq(n, np.ptp(each.window) / n) for each, n in pairs]
        gain = outer(each.band.gain(k) for each, k in zip(filters, ks, strict=True))
        places = [midpoints(n, each.window) for each, n in pairs]
        means = means * np.sqrt(outer(problem.measure(*each) for each in enumerate(places)))
        spectrum = fft.fftn(means, norm="ortho")
        power = abs(spectrum) ** 2 * (1 - gain**2)
        starts = quantiles(places, abs(fft.ifftn(spectrum * (1 - gain))) ** 2, STARTS)
        vectors = quantiles(ks, power, DIRECTIONS)

        # A ray comes back from a closed end, as if it went on to the open end's mirror image.
        box, is_open = np.array(problem.domain), np.equal(problem.edges, OPEN)
        ends = np.where(is_open, box, 2 * box - box[:, ::-1])
        ends = ends[np.arange(len(ks)), (vectors > 0).astype(int)]
        with np.errstate(divide="ignore"):
            times = abs((ends - starts[:, None]) / (2 * vectors))
        axes = times.argmin(axis=2)
        exits = 2 * axes + (vectors[np.arange(len(vectors)), axes] > 0)
        exits ^= ~is_open.ravel()[exits]
        chances = np.array([(exits == side).mean(axis=0) for side in range(2 * len(ks))])
        sides, ambiguity = chances.mean(axis=1), np.minimum(chances, 1 - chances).mean(axis=1).max()
        if len(ks) == 1 and is_open.all():
            # On a line the shares are known exactly. The waves beyond the cells go half each way.
            excess = (power @ np.sign(ks[0]) + power[len(power) // 2]) / (abs(means) ** 2).sum()
            sides = (1 + np.array([-1, 1]) * excess / (share or 1)) / 2
        return cls(share, sides, float(ambiguity), np.sort(times.min(axis=2)[:, ::STARTS].ravel()))

    def doubt(self, analysis: Analysis) -> float:
        """Half of the error in each side's outflow, once they have all left."""
        problem, spread = analysis.problem, analysis.strength
        absorption = analysis.potential.absorption if analysis.potential else 0.0
        stay = float(self.times.mean())
        speed = max(problem.lengths) / stay
        # V turns a ray by about this angle. Along an axis it can only reflect, by the square.
        turned = (spread / speed**2) ** (2 if analysis.is_separable else 1)
        return self.share * min(self.ambiguity + 2 * absorption * stay + turned, 1) / 2

    def added_to(self, series: Series, times: Real, deadline: float) -> Series:
        """The whole field's series, from the filtered one's. All have left by the deadline."""
        assert series.outflow is not None
        gone = np.searchsorted(self.times.clip(max=deadline), times, "right") / len(self.times)
        return Series(
            (1 - self.share) * series.energy + self.share * (1 - gone),
            (1 - self.share) * series.outflow + self.share * np.outer(self.sides, gone),
        )


def quantiles(axes: Sequence[Real], weights: NDArray, count: int) -> Real:
    """So many points of a lattice, on (point, axis), each of which stands for the same weight."""
    total = np.cumsum(weights)
    flat = np.searchsorted(total, midpoints(count, (0, total[-1])))
    indices = np.unravel_index(flat, weights.shape)
    return np.array([x[index] for x, index in zip(axes, indices, strict=True)]).T
