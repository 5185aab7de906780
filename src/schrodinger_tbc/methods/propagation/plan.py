"""A choice of resolution, the first guess at one, and the grids that it stands for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.approximant import Approximant
from schrodinger_tbc.methods.band import Band, band_of
from schrodinger_tbc.methods.propagation.axis import Axis, TransparentAxis
from schrodinger_tbc.methods.propagation.brief import Brief
from schrodinger_tbc.methods.propagation.grid import Grid, Sampling
from schrodinger_tbc.methods.propagation.layout import (
    FEWEST_POINTS,
    even,
    lines_of,
    pieces,
    points_for,
)
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.space.elements import Elements
from schrodinger_tbc.space.line import Line

MOST_ORDER = 100
SHORT_AXIS = 64
"""In half wavelengths."""
SMOOTH_TURN, ROUGH_TURN = 4.0, 2.0
"""How far the grid's shortest wave may turn in a step. Near 2π the kicks resonate with it."""
SMOOTH_RATIO, ROUGH_RATIO = 1.25, 1.5
"""How many more points the checking grid has."""
CHECK_DEPTH, CHECK_MARGIN = 3, 0.1
"""What it adds to the map's depth, and the factor by which it lowers every reflection."""


@dataclass(frozen=True, eq=False)
class Plan:
    brief: Brief
    points: tuple[int, ...]
    foreseen: tuple[float, ...]
    """The wavenumbers of the first guess, which set the proportions of an axis's elements."""
    depth: float
    """Of the map that evens the points out."""
    reflection: float
    """What the approximant is to reflect of the waves that are foreseen."""
    margin: float = 1.0
    """A further factor on the reflection of all waves, foreseen or not."""
    haste: float = 1.0
    """A factor on the step."""

    @cached_property
    def lines(self) -> list[Line]:
        return lines_of(self.brief, self.points, self.foreseen, self.depth)

    @cached_property
    def roughness(self) -> tuple[list[bool], list[bool]]:
        """Of the field and of the potential, along each axis. Elements take V's jumps away."""
        brief, ks = self.brief, list(enumerate(line.wavenumber for line in self.lines))
        whole = [not isinstance(line, Elements) for line in self.lines]
        potential = [whole[axis] and brief.potential_is_rough(axis, k) for axis, k in ks]
        return [brief.field_is_rough(*k) for k in ks], potential

    @property
    def is_rough(self) -> bool:
        return bool(np.any(self.roughness))

    @cached_property
    def finer_lines(self) -> list[Line]:
        ratios = np.where(np.any(self.roughness, axis=0), ROUGH_RATIO, SMOOTH_RATIO)
        points = [even(max(n * ratio, n + 6)) for n, ratio in zip(self.points, ratios, strict=True)]
        return lines_of(self.brief, points, self.foreseen, self.depth + CHECK_DEPTH)

    @cached_property
    def bands(self) -> list[Band]:
        brief, ks = self.brief, [line.wavenumber for line in self.lines]
        reach = max(spectrum.reach(brief.level) for spectrum in brief.waves.spectra)
        widening = max(math.hypot(reach, brief.gain**0.5), 0.8 * max(ks)) / reach
        return [band_of(brief.problem, brief.waves, a, 1.5 * k, widening) for a, k in enumerate(ks)]

    @cached_property
    def foreseen_nodes(self) -> list[Real]:
        goal = self.reflection / len(self.points) ** 0.5
        return [band.best_nodes(MOST_ORDER, goal) for band in self.bands]

    def grid_on(self, sampling: Sampling, margin: float) -> Grid:
        """Axes that are alike are one, and so share their matrices."""
        axes: dict[object, Axis] = {}
        keys = []
        for axis, (line, ends) in enumerate(
            zip(sampling.lines, sampling.problem.edges, strict=True)
        ):
            nodes = np.r_[self.foreseen_nodes[axis], self.bands[axis].even_nodes(margin)]
            keys.append(key := (line, ends, np.sort(nodes).tobytes()))
            if key not in axes:
                axes[key] = TransparentAxis(
                    line, ends, Approximant.through(nodes if OPEN in ends else nodes[:1])
                )
        return Grid(sampling, [axes[key] for key in keys])

    def sampling_on(self, lines: Sequence[Line], brief: Brief | None = None) -> Sampling:
        field, potential = map(any, self.roughness)
        return Sampling(brief or self.brief, lines, field, potential)

    @cached_property
    def grid(self) -> Grid:
        return self.grid_on(self.sampling_on(self.lines), self.margin)

    @cached_property
    def checking_grids(self) -> tuple[Grid, Grid]:
        """One with a better boundary, and one with more points as well."""
        margin, finer = self.margin * CHECK_MARGIN, self.sampling_on(self.finer_lines)
        return self.grid_on(self.grid.sampling, margin), self.grid_on(finer, margin)

    def step(self, checking: bool = False) -> float:
        """The longest that the grid bears, or with `checking` both it and the finer one."""
        brief, terrain = self.brief, self.brief.terrain
        squares = [line.wavenumber**2 for line in (self.finer_lines if checking else self.lines)]
        step = SMOOTH_TURN / max(line.wavenumber for line in self.lines) ** 2
        if terrain and any(self.roughness[1]):
            depth = min(brief.heights[0] - terrain.lowest, 10 * max(squares))
            step = ROUGH_TURN * (ROUGH_RATIO if checking else 1) / max(*squares, depth)
        if brief.problem.nonlinearity:  # Splitting is unstable once the shortest wave turns by π.
            step = min(step, 3 / sum(squares))
        time_scale = terrain.time_scale if terrain else math.inf
        return self.haste * min(step, time_scale / 2, brief.problem.t_max / 16)

    def scaled(self, factors: Real | float, most: Sequence[int]) -> "Plan":
        wanted = np.maximum(np.multiply(self.points, factors), FEWEST_POINTS)
        return replace(
            self, points=tuple(min(even(n), top) for n, top in zip(wanted, most, strict=True))
        )


def first_guess(brief: Brief, goal: float) -> Plan:
    """From the waves of the initial field, what they can gain, and the potential's detail."""
    problem = brief.problem
    reaches = np.array([initial_reach(brief, axis, goal) for axis in range(problem.dimensions)])
    if brief.needs_splitting:  # Scattering turns waves.
        reaches = np.maximum(reaches, 0.7 * reaches.max())
    ks = np.array([scattered_reach(brief, axis, k, goal) for axis, k in enumerate(reaches)])
    rough = [brief.potential_is_rough(axis, k) for axis, k in enumerate(ks)]
    # A wall's stand-in is blurred alike in all directions.
    if brief.needs_splitting and any(rough):
        ks[rough] = ks[rough].max()
    # The map's error piles up as a wave travels, and on a long axis a deeper map costs little.
    length = max(np.multiply(ks, problem.lengths)) / np.pi / SHORT_AXIS
    depth = max(math.log(1 / goal), 5) + 5 * math.log(max(length, 1))
    points = [
        sum(pieces(brief, axis, k, depth).values())
        if brief.joints[axis]
        else points_for(k * problem.lengths[axis], None if problem.is_periodic(axis) else depth)
        for axis, k in enumerate(ks)
    ]
    return Plan(
        brief, tuple(max(even(n), FEWEST_POINTS) for n in points), tuple(ks), depth, goal / 7
    )


def initial_reach(brief: Brief, axis: int, goal: float) -> float:
    spectrum = brief.waves.spectra[axis]
    reach = spectrum.reach(goal / 8)
    if brief.field_is_rough(axis, reach / 2):  # The search climbs from a modest start.
        return min(reach, max(2 * spectrum.reach(0.3), 100 / brief.problem.lengths[axis]))
    return reach


def scattered_reach(brief: Brief, axis: int, reach: float, goal: float) -> float:
    if not (terrain := brief.terrain):
        return math.sqrt(reach**2 + brief.gain)
    if not brief.needs_splitting and terrain.detail(axis, 0.0) <= terrain.noise:
        return reach
    k = np.linspace(0, 1.5 * reach, 31)
    scatters = terrain.detail(axis, k) * min(brief.problem.t_max, 30 / reach**2) > goal
    detail = 0.0 if brief.joints[axis] else k[scatters].max(initial=0)
    return math.sqrt(reach**2 + brief.gain + detail**2)
