"""A field or a potential given by samples on a grid."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.inputs.interpolation import Interpolation, choose
from schrodinger_tbc.problems.edges import PERIODIC, Ends
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.space.line import Domain, Interval
from schrodinger_tbc.space.tensor import norm, outer

SLACK = 1e-6
"""Coordinates saved in single precision miss the domain's ends by less than this, relatively."""
WRAPPED = 40
"""Samples repeated beyond each end of a periodic axis. A spline forgets its ends within these."""


class Samples(SpatialFunction):
    """Beyond its samples, a field is zero and a potential keeps its last values."""

    def __init__(
        self, axes: Sequence[Real], values: NDArray, ways: Sequence[Interpolation], is_field: bool
    ) -> None:
        self.axes, self.values, self.ways, self.is_field = axes, values, ways, is_field

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        values = self.values
        # The axes that shrink most go first, to keep the work small.
        growth = [len(x) / len(known) for x, known in zip(axes, self.axes, strict=True)]
        for axis in np.argsort(growth):
            known, wanted = self.axes[axis], axes[axis]
            nearest = wanted.clip(known[0], known[-1])
            values = self.ways[axis](known, np.moveaxis(values, axis, 0), nearest)
            if self.is_field:
                values[abs(wanted - nearest) > SLACK * np.ptp(known)] = 0
            values = np.moveaxis(values, 0, axis)
        return values


def sampled(
    axes: Sequence[Real], values: NDArray, domain: Domain, edges: Sequence[Ends], is_field: bool
) -> Samples:
    """`axes` ascend."""
    axes = list(axes)
    for axis, ends in enumerate(edges):
        if PERIODIC in ends:
            axes[axis], values = wrapped(axes[axis], values, axis, domain[axis])
    ways, others = zip(
        *(choose(x, np.moveaxis(values, axis, 0)) for axis, x in enumerate(axes)), strict=True
    )
    samples = Samples(axes, values, ways, is_field)
    samples.other_interpolant = Samples(axes, values, others, is_field)
    if is_field:
        kept = [inside(*triple) for triple in zip(axes, domain, edges, strict=True)]
        cut = np.where(outer(kept), 0, abs(values))
        weights = outer(np.gradient(x) for x in axes)
        samples.cut_peak, samples.cut_norm = float(cut.max()), norm(cut * np.sqrt(weights))
    return samples


def inside(x: Real, interval: Interval, ends: Ends) -> NDArray:
    """The samples that are neither outside the domain nor on their own rim."""
    if PERIODIC in ends and x[0] <= interval[0] and interval[1] <= x[-1]:
        return np.ones(len(x), bool)
    kept = (interval[0] < x) & (x < interval[1])
    kept[[0, -1]] = False
    return kept


def wrapped(x: Real, values: NDArray, axis: int, interval: Interval) -> tuple[Real, NDArray]:
    """Samples that fill one period, repeated a little way beyond it."""
    (low, high), gap = interval, np.diff(x).max()
    period = high - low
    within = np.flatnonzero((low - SLACK * period <= x) & (x < high + SLACK * period))
    if len(within) and x[within[-1]] - x[within[0]] > period * (1 - 2 * SLACK):
        within = within[:-1]  # The two ends are one point.
    if len(within) < 2 or x[within[-1]] - x[within[0]] < period - 1.5 * gap:
        return x, values
    turns, places = np.divmod(np.arange(-WRAPPED, len(within) + WRAPPED), len(within))
    return x[within[places]] + turns * period, values.take(within[places], axis)
