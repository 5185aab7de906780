"""What the elements of one axis need, from V's shape in each and from its straight edges."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.discretisation.degrees import (
    DEGREES,
    MAX_DEGREE,
    MIN_DEGREE,
    NODES,
    SAMPLES,
    Waves,
    decay_degree,
    tails_of,
)
from schrodinger_tbc.methods.discretisation.division import ROUGH_DEGREE, Division
from schrodinger_tbc.parameters import GRADING, THINNEST_ELEMENT
from schrodinger_tbc.problems.analysis.outline import StraightEdges
from schrodinger_tbc.problems.analysis.potential import PotentialAnalysis
from schrodinger_tbc.problems.analysis.survey import Survey

ALGEBRAIC = 0.15
"""V is rough where twice the degree leaves so much of its tail. A kink leaves 0.35."""
ROUGH_SHARE = 1 / 100
"""Roughness counts from this share of the error that is allowed, as no degree would remove it."""
THIN_WELL = 0.1
"""A well that fills less than this share of an element holds no turn of a wave to speed up."""
MAX_PARTS = 32
"""Into which an element is divided at once."""
LINES_ACROSS = NODES[1::4]
"""In each element of the other axis, where V is sampled."""
MAX_LINES = {2: 2048, 3: 24}
"""Across each other axis. In 3D their square would make the samples take minutes."""


class Shape(NamedTuple):
    """V in each element of one axis, on some lines."""

    values: NDArray
    """On (element, sample, line)."""
    hidden: Real
    """For each element, the size of any detail that falls between its samples."""
    swept: Real
    """For each element, the most that a V which may move changes from one frame to the next."""


def shape_of(potential: PotentialAnalysis | None, edges: Sequence[Real], axis: int) -> Shape:
    own = edges[axis]
    if not potential:
        return Shape(np.zeros((len(own) - 1, SAMPLES, 1)), *np.zeros((2, len(own) - 1)))
    probe = potential.probes[0]
    axes = [
        np.union1d(
            thinned(nodes_in(x, LINES_ACROSS), MAX_LINES[len(edges)]),
            probe.lines[axis][0].axes[index],
        )
        if index != axis
        else x
        for index, x in enumerate(edges)
    ]

    def sample(x: Real) -> NDArray:
        lattice = [*axes[:axis], x, *axes[axis + 1 :]]
        values = potential.potential.at_times(lattice, potential.frame_times)
        # Every mesh holds the field at an attractive pole, which no element could resolve.
        for pole in (pole for pole in potential.poles if pole.is_attractive):
            values = values - pole.strength / (np.ix_(*lattice)[pole.axis] - pole.place) ** 2
        return np.moveaxis(values, axis + 1, 0).reshape(len(x), -1)

    values = sample(nodes_in(own, NODES)).reshape(len(own) - 1, SAMPLES, -1)
    hidden, marks = np.zeros(len(values)), potential.marks(axis)
    if len(marks):
        owners = np.searchsorted(own[1:-1], marks)
        places = (2 * marks - own[owners] - own[owners + 1]) / np.diff(own)[owners]
        coefficients, tails = (each[owners] for each in tails_of(values))
        fitted = np.einsum("mn,mnl->ml", chebyshev.chebvander(places, SAMPLES - 1), coefficients)
        misfit = abs(sample(marks) - fitted) - SAMPLES * tails[:, SAMPLES // 2]
        misfit -= 1e-12 * abs(coefficients[:, 0])
        is_inside = abs(places) < 1 - 1e-9  # On a cut, V may have either side's value.
        np.maximum.at(hidden, owners[is_inside], misfit.max(axis=1)[is_inside])
    swept = np.zeros(len(values))
    if potential.history.may_move:
        frames = values.reshape(len(values), SAMPLES, len(potential.frame_times), -1)
        swept = abs(np.diff(frames, axis=2)).max(axis=(1, 2, 3))
    return Shape(values, hidden, swept)


def shapes_of(survey: Survey, edges: Sequence[Real], axis: int, waves: Waves) -> Shape:
    """Return V's shape, with further lines for the coefficients of the kinetic term.

    One that changes by its own size counts as a hill that is as high as the waves' energy.
    """
    values, hidden, swept = shape_of(survey.potential, edges, axis)
    for coefficient in survey.coefficients:
        own = shape_of(coefficient, edges, axis)
        size = float(np.median(abs(own.values).max(axis=1))) or 1.0
        energy, relief = waves.typical**2 / size, own.values - own.values.min(axis=1)[:, None]
        values = np.dstack([values, waves.height + (energy * relief).real])
        hidden = np.maximum(hidden, energy * own.hidden)
    return Shape(values, hidden, swept)


def thinned(x: Real, most: int) -> Real:
    return x[:: len(x) // most + 1]


def nodes_in(edges: Real, nodes: Real) -> Real:
    return np.ravel(edges[:-1, None] + np.outer(np.diff(edges), 1 + nodes) / 2)


def least_degree(is_enough: NDArray) -> NDArray:
    """Return each element's first degree that is enough, or one beyond all that are tried."""
    return np.where(is_enough.any(axis=1), DEGREES[is_enough.argmax(axis=1)], SAMPLES)


class DegreeSelector:
    """It places the first elements of one axis, and gives any elements their degrees."""

    def __init__(self, interval: tuple[float, float], outline: StraightEdges, waves: Waves) -> None:
        self.interval, self.outline, self.waves = interval, outline, waves

    @cached_property
    def skins(self) -> list[tuple[float, int, float]]:
        """Each wall's face, the direction into it, and its rate of decay, to a factor of two."""
        waves, sides = self.waves, self.outline.sides
        rates = np.sqrt(np.hypot((sides.real - waves.height).clip(min=0), sides.imag))
        # A wave enters a wall in the ratio of its own wavenumber to that rate.
        is_entered = rates * waves.goal < 2 * waves.typical * (1 + waves.typical * waves.distance)
        is_face = is_entered & (rates > np.maximum(2 * rates[:, ::-1], waves.wavenumbers[-1]))
        found = {}
        for edge, side, line in np.argwhere(is_face).tolist():
            rate = float(rates[edge, side, line])
            found[float(self.outline.places[edge]), 2 * side - 1, round(math.log2(rate))] = rate
        return [(place, direction, rate) for (place, direction, _), rate in found.items()]

    @cached_property
    def corners(self) -> list[tuple[float, float]]:
        """Each one's place, and its wall's rate of decay."""
        pairs = zip(self.outline.places.tolist(), np.sqrt(self.outline.corners), strict=True)
        return [(place, float(rate)) for place, rate in pairs if rate]

    def first_edges(self) -> Real:
        """The cuts, the ends of walls' skins, and layers that shrink towards each corner."""
        cuts, waves = np.union1d(self.outline.places, self.interval), self.waves
        depths: dict[tuple[float, int], list[float]] = {}
        for place, direction, rate in self.skins:
            depths.setdefault((place, direction), []).append(
                float(waves.skin(np.array(rate))) / rate
            )
        for place, rate in self.corners:
            innermost = max(waves.corner_size(), 2 / rate)
            count = math.ceil(math.log(innermost * waves.typical, GRADING))
            for direction in (-1, 1):
                depths.setdefault((place, direction), []).extend(
                    innermost / GRADING ** np.arange(count)
                )
        edges = [cuts]
        for (place, direction), wanted in depths.items():
            beyond = np.searchsorted(cuts, place) + direction
            room, kept = abs(cuts[beyond] - place) if 0 <= beyond < len(cuts) else 0, [0.0]
            for depth in sorted(wanted):
                if 2 * kept[-1] < depth < room / 2.5:
                    kept.append(depth)
            edges.append(place + direction * np.array(kept))
        return np.unique(np.concatenate(edges))

    def selected(self, edges: Real, shape: Shape, dimensions: int) -> tuple[Division, NDArray]:
        """The elements with their degrees, and into how many parts each should be divided.

        An element gets the least degree that carries its waves, follows its V, and suits the walls
        and corners nearby. It is divided if that degree is too high, or if it hides detail of V.
        """
        waves, ends, lengths = self.waves, np.c_[edges[:-1], edges[1:]], np.diff(edges)
        values = self.with_passing_edges(lengths, shape)
        floors, (_, tails) = values.real.min(axis=1), tails_of(values)
        lowest = np.quantile(values.real, THIN_WELL, axis=1).min(axis=1)
        longest = waves.longest(ends, lowest)
        carries_waves = lengths[:, None] <= longest
        follows_potential = waves.ripples(lengths, tails, floors) <= waves.goal
        degrees = np.maximum(
            least_degree(carries_waves & follows_potential), np.ceil(self.edge_degrees(ends))
        )

        is_rough = self.is_rough(lengths, tails, floors)
        most = np.where(is_rough, ROUGH_DEGREE, MAX_DEGREE[dimensions])
        jumps = is_rough * np.ptp(abs(values - waves.height), axis=1).max(axis=1)
        division = Division(edges, degrees.clip(MIN_DEGREE, most).astype(int), jumps)

        must_divide = (degrees > most) | self.hides_detail(lengths, shape.hidden)
        can_divide = lengths > THINNEST_ELEMENT * np.ptp(edges)
        parts = np.ceil(lengths / longest[:, MAX_DEGREE[dimensions] - 1]).clip(2, MAX_PARTS)
        return division, np.where(must_divide & can_divide, parts, 1).astype(int)

    def with_passing_edges(self, lengths: Real, shape: Shape) -> NDArray:
        """Return V's values, with an edge in each element that one passes between two frames."""
        values = shape.values
        if not shape.swept.any():
            return values
        is_rough = self.is_rough(lengths, tails_of(values)[1], values.real.min(axis=1))
        lowest_edge = np.ptp(values.real, axis=1).max(axis=1).min(where=is_rough, initial=np.inf)
        heights = shape.swept * ((shape.swept > lowest_edge / 2) & ~is_rough)
        floors = values.real.min(axis=(1, 2))
        return np.dstack([values, floors[:, None] + np.outer(heights, NODES > 0)])

    def is_rough(self, lengths: Real, tails: Real, floors: Real) -> NDArray:
        """Whether V's tail in each element falls only algebraically, and is felt."""
        degree = SAMPLES // 3
        is_algebraic = tails[:, 2 * degree] > ALGEBRAIC * tails[:, degree]
        ripples = self.waves.ripples(lengths, tails * is_algebraic[:, None], floors)
        return ripples[:, degree] > ROUGH_SHARE * self.waves.goal

    def hides_detail(self, lengths: Real, hidden: Real) -> NDArray:
        """Whether detail between samples is felt. Of height h and width w, it makes ripples hw²."""
        widths = np.minimum(lengths / SAMPLES, 1 / self.waves.typical)
        return hidden * widths**2 > self.waves.goal

    def edge_degrees(self, ends: Real) -> Real:
        """What the skins of walls and the corners ask of each element."""
        degrees, waves = np.zeros(len(ends)), self.waves
        for place, direction, rate in self.skins:
            near, far = np.sort(direction * (ends - place) * rate).T
            digits = waves.skin(np.array(rate)) - near
            degrees = np.maximum(degrees, (near >= 0) * decay_degree(far - near, digits - 1e-6))
        for place, rate in self.corners:
            near, far = np.sort(abs(ends - place)).T
            degrees = np.maximum(degrees, waves.corner_degrees(near, far, rate))
        return degrees
