"""A field without its short waves. The filter is smooth, so what it removes stays in one place."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy import special

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.space.line import Interval
from schrodinger_tbc.space.tensor import along_each, outer


class LowPass(NamedTuple):
    """It multiplies the waves by erfc((|k| − cutoff)/width)/2."""

    cutoff: float
    width: float
    deviations: float
    """In widths, how far from the cutoff its effect still matters."""

    @classmethod
    def beyond(cls, k: float, width: float, t: float, excess: float) -> Self:
        """One such that what it removes is at the time t as far on as a wave of the wavenumber k.

        By then that has spread over hypot(2/width, 2t · width), with Gaussian tails. It is `excess`
        times as strong as what does not matter.
        """
        deviations = math.log(max(excess, math.e)) ** 0.5
        return cls(k + deviations * math.hypot(1 / width / t, width), width, deviations)

    @property
    def highest(self) -> float:
        """The wavenumber beyond which nothing is left that matters."""
        return self.cutoff + (self.deviations + 0.5) * self.width

    def gain(self, k: NDArray) -> Real:
        return special.erfc((abs(k) - self.cutoff) / self.width) / 2


class Filter(NamedTuple):
    """Along one axis."""

    support: Interval
    """Beyond which the field is zero."""
    window: Interval
    """Beyond which the filtered field is."""
    band: LowPass

    @property
    def wavenumbers(self) -> NDArray:
        """The wavenumbers of the window's cosines."""
        spacing = np.pi / (self.window[1] - self.window[0])
        return np.arange(0, self.band.highest + spacing, spacing)

    def modes(self, x: Real) -> Real:
        """Return those cosines, orthonormal, on (point, mode)."""
        (low, high), k = self.window, self.wavenumbers
        is_inside = ((low <= x) & (x <= high))[:, None]
        return np.cos(np.outer(x - low, k)) * np.sqrt(np.where(k, 2, 1) / (high - low)) * is_inside


class Filtered(SpatialFunction):
    def __init__(self, filters: Sequence[Filter], coefficients: NDArray) -> None:
        """`coefficients` are the inner products of the whole field with the filters' modes."""
        self.filters = filters
        self.coefficients = coefficients * outer(f.band.gain(f.wavenumbers) for f in filters)

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        modes = [each.modes(x) for each, x in zip(self.filters, axes, strict=True)]
        return along_each(modes, self.coefficients)
