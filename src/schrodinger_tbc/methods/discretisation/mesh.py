"""Where an axis's points go: how many a wave needs, and how jumps in V divide them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from schrodinger_tbc.parameters import DECAY_LENGTHS, MIN_ELEMENT_POINTS, POINTS_MARGIN
from schrodinger_tbc.problems.analysis.probe import cosine_spectrum
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.analysis.spectrum import Spectrum
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.elements import Elements
from schrodinger_tbc.space.line import Interval, Line, Lobatto, midpoints, spread, stretch
from schrodinger_tbc.space.modulated import Modulated

MAX_DEGREE = 32
"""That an element gets at first for the shape of V. If V is rough in it, refinement adds more."""


def even(count: float) -> int:
    """An even count lets an axis fold."""
    return 2 * round(count / 2)


def points_for(phase: float, map_parameter: float) -> float:
    """Return the points that carry a wave which turns by `phase` along a mapped interval.

    The widest spacing of n points is π/(n · arcsin(α)/α) of half the length, where α depends on n.
    """
    count = phase / np.pi
    for _ in range(4):
        alpha = stretch(max(math.ceil(count), 8), map_parameter)
        count = POINTS_MARGIN * phase / 2 * alpha / math.asin(alpha) + map_parameter / 4
    return count + MIN_ELEMENT_POINTS


def paired(line: Line, other: Line) -> Iterable[tuple[Line, Line]]:
    """Their elements, if they have the same, or else themselves."""
    if isinstance(line, Elements) and isinstance(other, Elements):
        return zip(line.pieces, other.pieces, strict=True)
    return [(line, other)]


class Envelope(NamedTuple):
    """A narrow band of wavenumbers, in which the field stays."""

    carrier: float
    width: float
    """On either side of the carrier."""
    spectrum: Spectrum
    """The initial field's, by the distance from the carrier."""


@dataclass(frozen=True, eq=False)
class Mesh:
    """One element to an axis. Its points are nearly even, as a split step needs them to be."""

    analysis: Analysis
    wavenumbers: Sequence[float]
    """The highest that are expected along each axis."""
    envelopes: Mapping[int, Envelope] = field(default_factory=dict)
    """For the axes that need points for the envelope alone."""

    @property
    def problem(self) -> Problem:
        return self.analysis.problem

    def cuts(self, axis: int) -> list[float]:
        """Where one element ends and the next begins."""
        return []

    def points(self, axis: int, map_parameter: float) -> float:
        """The number of points that the axis needs."""
        k = self.envelopes[axis].width if axis in self.envelopes else self.wavenumbers[axis]
        phase = k * self.problem.lengths[axis]
        if self.problem.is_periodic(axis):
            return phase / np.pi + MIN_ELEMENT_POINTS
        return points_for(phase, map_parameter)

    def line(self, axis: int, count: int, map_parameter: float) -> Line:
        if axis not in self.envelopes:
            return self.problem.line(axis, count, map_parameter)
        interval, length = self.problem.domain[axis], self.problem.lengths[axis]
        plain = even(points_for(self.wavenumbers[axis] * length, map_parameter))
        envelope = Lobatto(interval, count, map_parameter)
        return Modulated(envelope, self.envelopes[axis].carrier, plain)

    def averaged_away(self, lines: Sequence[Line], finer: Sequence[Line]) -> float:
        """The effect of V's detail that projection on either set of lines loses alike."""
        return sum(
            float(self.analysis.averaging(axis, a.interval).unseen(a.wavenumber, b.wavenumber))
            for axis, (line, other) in enumerate(zip(lines, finer, strict=True))
            for a, b in paired(line, other)
        )

    def lost(self, lines: Sequence[Line]) -> float:
        """The norm of what these lines cannot hold of the initial field."""
        spectra = dict(enumerate(self.analysis.initial.spectra))
        spectra |= {axis: envelope.spectrum for axis, envelope in self.envelopes.items()}
        return math.hypot(*(float(spectra[a].tail(n.wavenumber)) for a, n in enumerate(lines)))

    def lines(self, points: Sequence[int], map_parameter: float) -> list[Line]:
        """Axes that are alike share one line, and so its matrices."""
        lines = [self.line(axis, count, map_parameter) for axis, count in enumerate(points)]
        first: dict[tuple[float, bytes], Line] = {}
        return [first.setdefault((line.carrier, line.points.tobytes()), line) for line in lines]

    def misses_potential(self, axis: int, line: Line) -> bool:
        """Whether V has detail on which this line converges only algebraically."""
        return self.analysis.potential_is_rough(axis, line.wavenumber)


class CutMesh(Mesh):
    """Axes are cut into elements at the jumps of a separable V.

    The field is smooth within each, so a sharp edge converges as fast as a smooth one.
    """

    def cuts(self, axis: int) -> list[float]:
        return [] if self.problem.is_periodic(axis) else self.analysis.cuts[axis]

    def detail(self, axis: int, element: Interval) -> float:
        """The wavenumber that V adds within an element: of its own shape, or of a lattice."""
        analysis, length = self.analysis, element[1] - element[0]
        assert analysis.potential
        x = spread(np.sin(np.pi / 2 * midpoints(2 * MAX_DEGREE, (-1, 1))), element)
        spectrum = cosine_spectrum(
            analysis.potential.floor(analysis.potential.on_lines(axis, x)), 2 / length
        )
        q, k = spectrum.wavenumbers[1:MAX_DEGREE], self.wavenumbers[axis]
        own = q[spectrum.tail(q) / (k + q) ** 2 > analysis.negligible].max(initial=0)
        lattice = analysis.averaging(axis, element).wavenumber(analysis.negligible)
        return max(math.hypot(k, own) - k, lattice)

    @cached_property
    def phases(self) -> list[dict[Interval, float]]:
        return [
            self.phases_of(axis) if self.cuts(axis) else {} for axis in range(len(self.wavenumbers))
        ]

    def phases_of(self, axis: int) -> dict[Interval, float]:
        """The axis's elements, each with the most that a wave turns or decays in it."""
        (low, high), k = self.problem.domain[axis], self.wavenumbers[axis]
        assert self.analysis.potential
        part, phases = self.analysis.potential.part(axis), {}
        for a, b in pairwise([low, *self.cuts(axis), high]):
            height = part(midpoints(8, (a, b))).real.min() - self.analysis.axis_heights[axis]
            rate = max(float(height), 0) ** 0.5 if height < self.analysis.hard_height else 0
            # A wave dies within the skin of a high, thick wall, whose core then needs few points.
            is_wall = rate > 3 * max(k, DECAY_LENGTHS / (b - a))
            skin = DECAY_LENGTHS / rate if is_wall else 0
            ends = np.unique([a, a + skin * (a > low), b - skin * (b < high), b]).tolist()
            for left, right in pairwise(ends):
                is_core = 0 < 2 * skin < right - left
                decay = 0 if is_core else min(rate * (right - left), 3 * DECAY_LENGTHS)
                turn = (k + self.detail(axis, (left, right))) * (right - left)
                phases[left, right] = max(turn, decay)
        return phases

    def elements(self, axis: int, map_parameter: float) -> dict[Interval, float]:
        """Return the elements, with the points that each needs. In a tiny one, more add noise."""
        return {
            ends: MIN_ELEMENT_POINTS + (points_for(phase, map_parameter) - 3) * min(phase, 1) ** 0.3
            for ends, phase in self.phases[axis].items()
        }

    def points(self, axis: int, map_parameter: float) -> float:
        if not self.cuts(axis):
            return super().points(axis, map_parameter)
        return sum(self.elements(axis, map_parameter).values())

    def line(self, axis: int, count: int, map_parameter: float) -> Line:
        """The elements share the points in proportion to their needs, if there are enough."""
        needs = self.elements(axis, map_parameter) if self.cuts(axis) else {}
        spare = count - 1 - (MIN_ELEMENT_POINTS - 1) * len(needs)
        if not needs or spare < 0:
            return super().line(axis, count, map_parameter)
        wishes = np.cumsum([0, *(need - MIN_ELEMENT_POINTS + 1 for need in needs.values())])
        counts = MIN_ELEMENT_POINTS + np.diff(np.rint(wishes / wishes[-1] * spare)).astype(int)
        pairs = zip(needs, counts.tolist(), strict=True)
        return Elements([Lobatto(ends, n, map_parameter) for ends, n in pairs])

    def misses_potential(self, axis: int, line: Line) -> bool:
        return not isinstance(line, Elements) and super().misses_potential(axis, line)
