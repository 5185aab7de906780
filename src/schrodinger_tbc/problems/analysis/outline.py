"""The straight edges of a potential that lie along the axes, and the corners that they make."""

from collections.abc import Sequence
from functools import partial, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.problems.analysis.features import features
from schrodinger_tbc.problems.analysis.potential import PotentialAnalysis
from schrodinger_tbc.problems.analysis.probe import Probe
from schrodinger_tbc.problems.edges import HARD_WALL
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.space.line import Interval, between

ASIDE = 1e-7
"""Of an axis, how far from an edge its two sides are looked at, if no other edge is as near."""
STENCIL, FOURTH_DIFFERENCE = np.array([-3, -1, 1, 3, 5]), np.array([1, -4, 6, -4, 1])
"""Across an edge. It is lopsided, so that it shows a kink as well as a jump."""
LEAST_BREAK = 1e-11
"""Of V's size. A fourth difference below this may be rounding."""
STILL_LINES, LATER = 48, 1e-3
"""The lines across an edge on which it is looked at twice, and the share of the run between."""
SAME_EDGE = 1e-11
"""Of an axis. An element between two edges that are so near would be lost in rounding."""
LEAST_CORNER = 1e-4
"""Of a coefficient's size. Its slope makes far less of a difference between the quadrants."""
MAX_EDGES, SLENDER = 48, 16
"""Of more edges on an axis of a plane, only those count that are SLENDER times as long as they are
far from the next. The others are the stairs of a curve that is drawn in pixels."""


class StraightEdges(NamedTuple):
    """Across one axis."""

    places: Real = np.empty(0)
    sides: NDArray = np.empty((0, 2, 1))
    """V just below and just above each, on (edge, side, line)."""
    corners: Real = np.empty(0)
    """For each, the most by which one quadrant stands above the other three at a point of it."""


def outline(
    box: Hamiltonian,
    potential: PotentialAnalysis | None,
    coefficients: Sequence[PotentialAnalysis] = (),
) -> list[StraightEdges]:
    """Return the edges of V and of the kinetic term's `coefficients`, across each axis.

    A periodic axis's two ends count as edges. At a corner of a coefficient, and at a point where V
    is infinite, a field is singular as it is at a hard corner.
    """
    functions, axes = [each for each in (potential, *coefficients) if each], range(box.dimensions)
    points = potential.singular_points if potential else np.empty((0, box.dimensions))
    found_by = zip(box.lengths, *map(edges_of, functions), points.T, strict=True)
    places = [reduce(partial(merged, length=length), each) for length, *each in found_by]
    lines = [between(np.union1d(x, ends)) for x, ends in zip(places, box.domain, strict=True)]
    heights = np.zeros([len(x) for x in places])
    if box.dimensions == 2 and heights.size:
        heights = np.max([corner_heights(f, places, f is potential) for f in functions], axis=0)
        nearest = (
            abs(x[:, None] - y).argmin(axis=0) for x, y in zip(places, points.T, strict=True)
        )
        heights[*nearest] = HARD_WALL
    found = []
    for axis in axes:
        sides = np.zeros((2 * len(places[axis]), 1))
        if potential:
            beside = both_sides(potential.probes[0], axis, places[axis])
            sides = np.hstack([on_lines(each, axis, beside, lines) for each in potential.probes])
        corners = heights.max(axis=tuple(set(axes) - {axis}), initial=0)
        found.append(StraightEdges(places[axis], sides.reshape(-1, 2, sides.shape[1]), corners))
    return found


def merged(known: Real, more: Real, length: float) -> Real:
    """Return the places of both, but not twice those that differ only by rounding."""
    gaps = abs(more[:, None] - known).min(axis=1, initial=np.inf)
    return np.union1d(known, more[gaps > SAME_EDGE * length])


def edges_of(function: PotentialAnalysis) -> list[Real]:
    """Return the places of the straight edges that it has at any time, unless they move."""
    first, box = function.probes[0], function.box
    known = [
        np.unique(np.r_[ends, *(each.jumps(axis) for each in function.probes)])
        for axis, ends in enumerate(box.domain)
    ]
    lattice = [np.union1d(x, between(k)) for x, k in zip(first.axes, known, strict=True)]
    found = []
    for axis, places in enumerate(known):
        in_frames = (edges_across(probe, axis, places, lattice) for probe in function.probes)
        found.append(reduce(partial(merged, length=box.lengths[axis]), in_frames))
        if function.history.may_move:
            found[axis] = found[axis][stand_still(function, axis, found[axis], lattice)]
    return found


def stand_still(
    function: PotentialAnalysis, axis: int, places: Real, lattice: list[Real]
) -> NDArray:
    """Return for each place whether an edge lies there both at some time and a little later."""
    ends = function.box.domain[axis]
    if not places.size:
        return np.empty(0, bool)
    x = (places[:, None] + offsets(places, ends)[:, None] * STENCIL).ravel()
    axes = [y[:: len(y) // STILL_LINES + 1] for y in lattice]
    axes[axis], order = np.unique(x, return_inverse=True)
    times = np.add.outer(function.frame_times[:-1], [0, LATER * function.frame_times[-1]])
    values = np.moveaxis(function.potential.at_times(axes, times.ravel()), axis + 1, 0)[order]
    values = values.reshape(len(places), len(STENCIL), -1)
    is_edge = are_broken(values, ends[1] - ends[0]).reshape(len(places), len(times), 2, -1)
    return np.any(is_edge.all(axis=2), axis=(1, 2)) | np.isin(places, ends)


def are_broken(values: NDArray, length: float) -> NDArray:
    """Return whether values on (place, stencil, line) jump or bend, on (place, line)."""
    return abs(FOURTH_DIFFERENCE @ values) > LEAST_BREAK * (abs(values).max(axis=1) + length**-2)


def corner_heights(function: PotentialAnalysis, places: list[Real], is_potential: bool) -> Real:
    """Return for each crossing of two edges how far one quadrant stands above the other three."""
    return np.max(
        [corners_in(probe, places, function.lowest, is_potential) for probe in function.probes],
        axis=0,
    )


def corners_in(probe: Probe, places: list[Real], lowest: float, is_potential: bool) -> Real:
    values = at(probe, [both_sides(probe, *each) for each in enumerate(places)])
    values = values.reshape(len(places[0]), 2, -1, 2).swapaxes(1, 2).reshape(*map(len, places), 4)
    if not is_potential:
        return HARD_WALL * (abs(values @ [1, -1, -1, 1]) > LEAST_CORNER * abs(values).max(axis=2))
    second, top = np.sort(abs(values - lowest))[..., 2:].T.swapaxes(1, 2)
    return top - second


def at(probe: Probe, axes: list[Real]) -> NDArray:
    """A function may rely on its arguments' order, so it gets them ascending."""
    orders = [np.argsort(x) for x in axes]
    values = probe.function(*(x[order] for x, order in zip(axes, orders, strict=True)), t=probe.t)
    return values[np.ix_(*map(np.argsort, orders))]


def on_lines(probe: Probe, axis: int, x: Real, lattice: list[Real]) -> NDArray:
    """Return the values on (point, line)."""
    if not len(x):
        return np.empty((0, 1))
    values = at(probe, [*lattice[:axis], x, *lattice[axis + 1 :]])
    return np.moveaxis(values, axis, 0).reshape(len(x), -1)


def offsets(places: Real, ends: Interval) -> Real:
    gaps = np.diff(np.r_[ends[0], places, ends[1]])
    gaps[gaps <= 0] = np.inf
    return np.minimum(np.minimum(gaps[1:], gaps[:-1]) / 8, ASIDE * (ends[1] - ends[0]))


def both_sides(probe: Probe, axis: int, places: Real) -> Real:
    """Beyond an end of a periodic axis lies its other end."""
    low, high = ends = probe.box.domain[axis]
    x = (places[:, None] + offsets(places, ends)[:, None] * [-1, 1]).ravel()
    if not probe.box.is_periodic(axis):
        return x.clip(low, high)
    return x + (high - low) * (1.0 * (x < low) - (x > high))


def edges_across(probe: Probe, axis: int, known: Real, lattice: list[Real]) -> Real:
    """`known` has the axis's ends, and the places at which the probe's own lines found breaks."""
    places = known[1:-1]
    if len(lattice) > 1:
        places = merged(known, lattice_jumps(probe, axis, lattice), probe.box.lengths[axis])[1:-1]
        lengths = straight_lengths(probe, axis, places, lattice)
        places, lengths = places[lengths > 0], lengths[lengths > 0]
        if len(places) > MAX_EDGES:
            gaps = np.diff(places, prepend=-np.inf, append=np.inf)
            places = places[lengths > SLENDER * np.minimum(gaps[1:], gaps[:-1])]
    return np.r_[known[0], places, known[-1]] if probe.box.is_periodic(axis) else places


def lattice_jumps(probe: Probe, axis: int, lattice: list[Real]) -> Real:
    def sample(x: Real) -> NDArray:
        """Compressed, so that a low step shows beside a hard wall."""
        values = on_lines(probe, axis, x, lattice) * probe.box.lengths[axis] ** 2
        return np.arcsinh(values.real) + np.arcsinh(values.imag)

    places, is_jump = features(sample, lattice[axis], sample(lattice[axis]), 4 * MAX_EDGES)
    return places[is_jump]


def straight_lengths(probe: Probe, axis: int, places: Real, lattice: list[Real]) -> Real:
    """Return the edge's length at each place. A curve that crosses a line there misses the next."""
    if not len(places):
        return places
    across = lattice[1 - axis]
    lines = [np.c_[across[:-1], across[:-1] + np.diff(across) / 8].ravel()] * 2
    x = places[:, None] + offsets(places, probe.box.domain[axis])[:, None] * STENCIL
    values = on_lines(probe, axis, x.ravel(), lines).reshape(*x.shape, -1)
    is_broken = are_broken(values, probe.box.lengths[axis])
    return (is_broken[:, ::2] & is_broken[:, 1::2]) @ np.diff(across)
