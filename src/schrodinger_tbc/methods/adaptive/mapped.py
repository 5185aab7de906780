"""A resolution of mapped Lobatto lines, each of which is one element or a few."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.adaptive.estimate import Estimate, Part
from schrodinger_tbc.methods.adaptive.resolution import Resolution
from schrodinger_tbc.methods.discretisation.mesh import Mesh, even
from schrodinger_tbc.methods.discretisation.sampling import SampledPotential, Sampling
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.parameters import (
    CHECK_REDUCTION,
    MAX_GROWTH,
    MIN_POINTS,
    ROUGH_ORDER,
    ROUGH_RATIO,
    ROUGH_SAFETY,
    SMOOTH_RATIO,
    SMOOTH_SAFETY,
)
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.line import Line

MOST_NOISE = 0.01
"""A larger error of space is the grid's own, and is not put down to noise from the steps."""
NOISE_GROWTH, NOISE_SHORTENING = 1.2, 4
"""Such noise gets a few more points, and steps that are shorter by up to the second factor."""
MOST_MAP_REDUCTION = 16
"""One refinement divides the map's error by no more than this, as a deeper map costs points."""


@dataclass(frozen=True, eq=False, kw_only=True)
class MappedResolution(Resolution):
    """It is checked against a grid with more points, and against a better boundary."""

    mesh: Mesh
    points: tuple[int, ...] = ()
    map_parameter: float
    """c, where the map that evens the points out leaves an error of e^{−c}."""

    def with_points(self, points: Sequence[float] | Real) -> Self:
        pairs = zip(points, self.max_points, strict=True)
        return replace(self, points=tuple(min(max(even(n), MIN_POINTS), top) for n, top in pairs))

    def scaled(self, factor: float) -> Self:
        return self.with_points(np.multiply(self.points, factor))

    @cached_property
    def lines(self) -> list[Line]:
        return self.mesh.lines(self.points, self.map_parameter)

    @cached_property
    def sampling(self) -> Sampling:
        is_rough = self.mesh.misses_potential
        axes = [axis for axis, line in enumerate(self.lines) if is_rough(axis, line)]
        return Sampling.of(self.analysis, self.lines, axes)

    @property
    def rough_axes(self) -> set[int]:
        return {*self.rough_field_axes, *self.sampling.rough_axes}

    @property
    def slow_axes(self) -> set[int]:
        """The axes along which convergence may be algebraic, as it may at a singular wall."""
        return self.rough_axes | {pole.axis for pole in self.sampling.poles}

    @cached_property
    def unseen(self) -> float:
        """What even the finer grid cannot hold of the input, and so is missing from both runs."""
        finer = self.with_more_points.lines
        is_projected = self.sampling.breaks is not None
        averaged = self.mesh.averaged_away(self.lines, finer) if is_projected else 0.0
        return math.hypot(self.mesh.lost(finer), min(averaged, 1))

    @property
    def expected_error(self) -> float:
        axes, analysis = self.sampling.rough_axes, self.analysis
        detail = [analysis.averaging(axis, self.problem.domain[axis]) for axis in axes]
        effect = math.fsum(
            d.effect(self.lines[a].wavenumber) for a, d in zip(axes, detail, strict=True)
        )
        if axes and analysis.potential and analysis.potential.has_walls:
            effect = 1
        # Where the field lies on a cut, the jump there sends out waves of every length.
        sent = [
            float(analysis.travelling_spectra[axis].tail(line.wavenumber))
            for axis, line in enumerate(self.lines)
            if self.mesh.cuts(axis)
        ]
        return math.hypot(self.mesh.lost(self.lines), min(effect, 1), *sent)

    def system_for(self, problem: Problem, lines: Sequence[Line] = ()) -> System:
        potential = SampledPotential(problem, lines or self.lines, self.sampling)
        return System.transparent(potential, self.own_approximants)

    @cached_property
    def with_more_points(self) -> System:
        points = [
            even(max(n * (ROUGH_RATIO if axis in self.slow_axes else SMOOTH_RATIO), n + 6))
            for axis, n in enumerate(self.points)
        ]
        lines = self.mesh.lines(points, self.map_parameter + math.log(CHECK_REDUCTION))
        return self.system_for(self.problem, lines)

    @cached_property
    def checks(self) -> dict[Part, System]:
        checks = {Part.SPACE: self.with_more_points}
        if self.problem.is_open:
            approximants = self.approximants(self.reflection_factor / CHECK_REDUCTION)
            checks[Part.BOUNDARY] = System.transparent(self.system.potential, approximants)
        return checks

    def errors(self, gaps: dict[Part, float]) -> dict[Part, float]:
        safety = ROUGH_SAFETY if self.slow_axes else SMOOTH_SAFETY
        return {
            Part.SPACE: safety * math.hypot(gaps[Part.SPACE], self.unseen),
            Part.BOUNDARY: SMOOTH_SAFETY * gaps.get(Part.BOUNDARY, 0.0),
        }

    def widened(self, wide: Problem) -> tuple[System, System]:
        """Both have the finer grid's spacing, so that their errors of space are small."""
        points = np.multiply(self.with_more_points.points, wide.lengths) / self.problem.lengths
        lines = [wide.line(a, even(n), self.map_parameter + 2) for a, n in enumerate(points)]
        return self.system_for(wide, lines), self.with_more_points

    def refined(self, estimate: Estimate, reduction: float) -> Self:
        start, points = self, np.multiply(self.points, self.growth(estimate, reduction))
        if self.is_step_noise(estimate):
            points = np.multiply(self.points, NOISE_GROWTH)
            start = replace(self, step_factor=self.step_factor / min(reduction, NOISE_SHORTENING))
        if (finer := start.with_points(points)).points == self.points:
            return start
        deeper = math.log(min(reduction, MOST_MAP_REDUCTION))
        return replace(finer, map_parameter=self.map_parameter + deeper)

    def is_step_noise(self, estimate: Estimate) -> bool:
        """Whether a small gap is one of short waves that long steps excite, as they do at a kink.

        More points do not lower the highest modes then.
        """
        assert estimate.tails is not None
        own, finer = estimate.tails.max(axis=1)
        return not self.rough_axes and estimate[Part.SPACE] < MOST_NOISE and finer > own / 2

    def growth(self, estimate: Estimate, reduction: float) -> Real:
        """The factor on each axis's points that would divide the error of space by `reduction`."""
        assert estimate.tails is not None
        own, finer = estimate.tails + np.finfo(float).tiny
        # The error is shared among the axes as the highest modes are.
        reductions = reduction * own / own.max()
        # Where the input is resolved, the two grids' highest modes show how fast the error falls.
        rates = np.log(own / finer).clip(min=ROUGH_ORDER * math.log(SMOOTH_RATIO)) / (
            SMOOTH_RATIO - 1
        )
        factors = np.maximum(1 + np.log(reductions) / rates, 1 + 2 / np.array(self.points))
        factors[reductions < 1] = 1
        # Elsewhere it falls algebraically, and the widest spacing of any axis blurs an edge.
        factors[list(self.rough_axes)] = reduction ** (1 / ROUGH_ORDER)
        return factors.clip(max=MAX_GROWTH)
