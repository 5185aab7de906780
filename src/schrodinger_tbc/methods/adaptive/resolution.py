"""A choice of resolution, and the systems that it stands for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.boundary.band import Band, band_of
from schrodinger_tbc.methods.discretisation.mesh import Mesh, even
from schrodinger_tbc.methods.discretisation.sampling import (
    SampledPotential,
    Sampling,
    initial_field,
)
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.parameters import (
    CHECK_GAIN,
    MIN_POINTS,
    ROUGH_RATIO,
    SMOOTH_RATIO,
)
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.line import Line


@dataclass(frozen=True, eq=False)
class Resolution:
    """In space and at the boundary. The settings in time are the propagator's own."""

    mesh: Mesh
    points: tuple[int, ...]
    map_parameter: float
    """c, where the map that evens the points out leaves an error of e^{−c}."""
    reflection: float
    """What the approximant is to reflect of the waves that are expected."""
    reflection_factor: float = 1.0
    """A further factor on the reflection of all waves, expected or not."""
    step_factor: float = 1.0
    """A factor on the steps of its trial."""

    def with_points(self, points: Sequence[float] | Real, most: Sequence[int]) -> Self:
        pairs = zip(points, most, strict=True)
        return replace(self, points=tuple(min(max(even(n), MIN_POINTS), top) for n, top in pairs))

    @cached_property
    def lines(self) -> list[Line]:
        return self.mesh.lines(self.points, self.map_parameter)

    @cached_property
    def rough_field_axes(self) -> list[int]:
        is_rough = self.mesh.analysis.field_is_rough
        return [axis for axis, line in enumerate(self.lines) if is_rough(axis, line.fastest)]

    @cached_property
    def sampling(self) -> Sampling:
        is_rough = self.mesh.misses_potential
        axes = [axis for axis, line in enumerate(self.lines) if is_rough(axis, line)]
        return Sampling.of(self.mesh.analysis, self.lines, axes)

    @property
    def rough_axes(self) -> set[int]:
        """Those along which convergence is algebraic, as the grid does not resolve the input."""
        return {*self.rough_field_axes, *self.sampling.rough_axes}

    @property
    def slow_axes(self) -> set[int]:
        """Those along which it may be. At a singular wall the field need be no whole power."""
        return self.rough_axes | {axis for axis, _ in self.sampling.singular_walls}

    @cached_property
    def unseen(self) -> float:
        """What even the finer grid cannot hold of the input, and so is missing from both runs."""
        finer = self.with_more_points.lines
        is_projected = self.sampling.breaks is not None
        averaged = self.mesh.averaged_away(self.lines, finer) if is_projected else 0.0
        return math.hypot(self.mesh.lost(finer), min(averaged, 1))

    @cached_property
    def bands(self) -> list[Band]:
        analysis, ks = self.mesh.analysis, [line.fastest for line in self.lines]
        widening = analysis.widening(fastest=0.8 * max(ks))
        return [band_of(analysis.initial, axis, k, widening) for axis, k in enumerate(ks)]

    @cached_property
    def expected_nodes(self) -> list[Real]:
        goal = self.reflection / len(self.points) ** 0.5
        return [band.best_nodes(goal=goal) for band in self.bands]

    def approximants(self, factor: float) -> list[Approximant]:
        """Axes that are alike share one."""
        known: dict[bytes, Approximant] = {}
        approximants = []
        for band, expected, ends in zip(
            self.bands, self.expected_nodes, self.mesh.problem.edges, strict=True
        ):
            nodes = np.sort(np.r_[expected, band.even_nodes(factor)] if OPEN in ends else [1.0])
            if nodes.tobytes() not in known:
                known[nodes.tobytes()] = Approximant.through(nodes)
            approximants.append(known[nodes.tobytes()])
        return approximants

    def system_for(self, problem: Problem, lines: Sequence[Line]) -> System:
        potential = SampledPotential(problem, lines, self.sampling)
        return System.transparent(potential, self.own_approximants)

    def initial_for(self, problem: Problem, lines: Sequence[Line]) -> Complex:
        breaks = self.mesh.analysis.initial.breaks if self.rough_field_axes else None
        return initial_field(problem, lines, breaks)

    @cached_property
    def initial(self) -> Complex:
        return self.initial_for(self.mesh.problem, self.lines)

    @cached_property
    def own_approximants(self) -> list[Approximant]:
        return self.approximants(self.reflection_factor)

    @cached_property
    def system(self) -> System:
        return self.system_for(self.mesh.problem, self.lines)

    @cached_property
    def with_better_boundary(self) -> System:
        approximants = self.approximants(self.reflection_factor / CHECK_GAIN)
        return System.transparent(self.system.potential, approximants)

    @cached_property
    def with_more_points(self) -> System:
        points = [
            even(max(n * (ROUGH_RATIO if axis in self.slow_axes else SMOOTH_RATIO), n + 6))
            for axis, n in enumerate(self.points)
        ]
        lines = self.mesh.lines(points, self.map_parameter + math.log(CHECK_GAIN))
        return self.system_for(self.mesh.problem, lines)
