"""A field or a potential given by samples on a grid."""

from collections.abc import Sequence
from itertools import starmap

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import distance_transform_edt

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.inputs.interpolation import (
    Interpolant,
    Interpolation,
    choose,
    has_jumps,
    nearest,
)
from schrodinger_tbc.inputs.layers import is_layered, is_stack, with_outer_layers, with_sharp_jumps
from schrodinger_tbc.inputs.nodal import ways_at_nodes
from schrodinger_tbc.problems.edges import FREE, INFINITE, PERIODIC, Ends
from schrodinger_tbc.problems.function import Detail, Partition, SpatialFunction
from schrodinger_tbc.space.line import Domain, Interval
from schrodinger_tbc.space.tensor import norm, outer

SLACK = 1e-6
"""Coordinates saved in single precision miss the domain's ends by less than this, relatively."""
EXTRAPOLATED_FROM = 7
"""Samples, for the value at an axis or at an end with a slope of zero."""
WRAPPED = 40
"""Samples repeated beyond each end of a periodic axis. A spline forgets its ends within these."""
OPAQUE = 10
"""A height times the squared spacing, above which a wave dies within a third of a sample."""


class Samples(SpatialFunction):
    """Beyond its samples, a field is zero and a potential keeps its last values."""

    def __init__(
        self, axes: Sequence[Real], values: NDArray, ways: Sequence[Interpolation], is_field: bool
    ) -> None:
        self.axes, self.values, self.ways, self.is_field = axes, values, ways, is_field
        self.interpolants: dict[int, Interpolant] = {}
        """Of the samples themselves, along whichever axis goes first."""

    def along(self, axis: int, values: NDArray) -> Interpolant:
        if values is not self.values:
            return self.ways[axis](self.axes[axis], np.moveaxis(values, axis, 0))
        if axis not in self.interpolants:
            self.interpolants[axis] = self.along(axis, values.view())
        return self.interpolants[axis]

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        values = self.values
        # The axes that shrink most go first, to keep the work small.
        growth = [len(x) / len(known) for x, known in zip(axes, self.axes, strict=True)]
        for axis in np.argsort(growth):
            known, wanted = self.axes[axis], axes[axis]
            within = wanted.clip(known[0], known[-1])
            values = self.along(axis, values)(within)
            if self.is_field:
                values[abs(wanted - within) > SLACK * np.ptp(known)] = 0
            values = np.moveaxis(values, 0, axis)
        return values


class Stack(Samples):
    """Layers in which it is linear. The rows state it exactly, and hold all its detail."""

    def detail(self, domain: Domain, duration: float = 0.0) -> Detail | None:
        no_panels, axes = np.empty((0, 2)), []
        for x, way, (low, high) in zip(self.axes, self.ways, domain, strict=True):
            is_break = (low < x) & (x < high) & (way is not nearest)
            axes.append(Partition(np.unique(x[is_break]), no_panels))
        return Detail(axes, Partition(np.empty(0), no_panels), 0.0, 0.0)

    def analysed_as(self, domain: Domain, duration: float) -> str:
        return "enclosed"


class Masked(SpatialFunction):
    """A potential whose walls are exactly their pixels. Each side is interpolated by itself."""

    def __init__(self, mask: Samples, walls: SpatialFunction, rest: SpatialFunction) -> None:
        self.mask, self.walls, self.rest = mask, walls, rest
        if walls.other_interpolant or rest.other_interpolant:
            others = (part.other_interpolant or part for part in (walls, rest))
            self.other_interpolant = Masked(mask, *others)

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        return np.where(self.mask(*axes), self.walls(*axes), self.rest(*axes))


def along_axes(axes: Sequence[Real], values: NDArray) -> list[tuple[Real, NDArray]]:
    """Return each axis with the values as they lie along it."""
    return [(x, np.moveaxis(values, axis, 0)) for axis, x in enumerate(axes)]


def interpolated(axes: Sequence[Real], values: NDArray, is_field: bool = False) -> Samples:
    lines = along_axes(axes, values)
    pairs = ((is_field and ways_at_nodes(x)) or choose(x, along) for x, along in lines)
    ways, others = zip(*pairs, strict=True)
    if not is_field and any(starmap(is_layered, lines)) and all(starmap(is_stack, lines)):
        return Stack(axes, values, ways, is_field)
    samples = Samples(axes, values, ways, is_field)
    samples.other_interpolant = Samples(axes, values, others, is_field)
    return samples


def potential(axes: Sequence[Real], values: NDArray) -> SpatialFunction:
    """Hard walls are set apart first, as beside them any other height is rounding."""
    is_hard = values.real.max() > INFINITE
    walls = values.real > INFINITE if is_hard else opaque(axes, values)
    if walls.all() or not walls.any():
        return interpolated(axes, values)
    mask = Samples(axes, walls, [nearest] * len(axes), is_field=False)
    return Masked(
        mask, interpolated(axes, filled(values, ~walls)), potential(axes, filled(values, walls))
    )


def opaque(axes: Sequence[Real], values: NDArray) -> NDArray:
    """Return the samples that belong to a sharp, high wall. Layers state their own edges."""
    lines, spacing = along_axes(axes, values), max(np.median(np.diff(x)) for x in axes)
    walls = (values.real - values.real.min()) * spacing**2 > OPAQUE
    if not walls.any() or any(starmap(is_layered, lines)):
        return np.zeros_like(walls)
    return walls & any(has_jumps(along) for _, along in lines)


def filled(values: NDArray, gaps: NDArray) -> NDArray:
    """Return the values with the nearest other one in each of the gaps."""
    return values[tuple(distance_transform_edt(gaps, return_distances=False, return_indices=True))]


def sampled(
    axes: Sequence[Real], values: NDArray, domain: Domain, edges: Sequence[Ends], is_field: bool
) -> SpatialFunction:
    """Return the function that the samples state. `axes` ascend, and repeat only at jumps."""
    axes = list(axes)
    for axis, ends in enumerate(edges):
        along = np.moveaxis(values, axis, 0)
        x, along = with_outer_layers(with_sharp_jumps(axes[axis], along), along)
        axes[axis], values = x, np.moveaxis(along, 0, axis)
        if PERIODIC in ends and not is_layered(x, along):
            axes[axis], values = wrapped(x, values, axis, domain[axis])
        for side in (side for side, end in enumerate(ends) if end in FREE and is_field):
            axes[axis], values = reaching(axes[axis], values, axis, domain[axis][side])
    samples = interpolated(axes, values, is_field) if is_field else potential(axes, values)
    samples.extent = tuple((float(x[0]), float(x[-1])) for x in axes)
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
    for side in (side for side, end in enumerate(ends) if end in FREE):
        kept |= (2 * side - 1) * (x - interval[side]) >= -SLACK * np.ptp(x)
    return kept


def reaching(x: Real, values: NDArray, axis: int, end: float) -> tuple[Real, NDArray]:
    """Return samples that stop just short of an end with one more there, from a polynomial."""
    nearest = np.argsort(abs(x - end))[:EXTRAPOLATED_FROM]
    gap, spacing = abs(x[nearest[0]] - end), abs(x[nearest[1]] - x[nearest[0]])
    if x[0] <= end <= x[-1] or not SLACK * np.ptp(x) < gap <= spacing * (1 + SLACK):
        return x, values
    nearest = nearest[np.logical_and.accumulate(np.diff(x[nearest], prepend=np.inf) != 0)]
    weights = np.linalg.inv(np.vander((x[nearest] - end) / spacing))[-1]
    value, place = np.tensordot(values.take(nearest, axis), weights, (axis, 0)), x.searchsorted(end)
    return np.insert(x, place, end), np.insert(values, place, value, axis)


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
