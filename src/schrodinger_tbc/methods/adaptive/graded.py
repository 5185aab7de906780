"""A resolution of graded meshes, which is set by the one error that they are made for."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from schrodinger_tbc.methods.adaptive.estimate import Estimate, Part
from schrodinger_tbc.methods.adaptive.resolution import Resolution
from schrodinger_tbc.methods.adaptive.waves import waves_of
from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.discretisation.degrees import MAX_DEGREE
from schrodinger_tbc.methods.discretisation.graded import GradedMesh
from schrodinger_tbc.methods.discretisation.graded_sampling import GradedPotential
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.operator.axis import sparse_axes
from schrodinger_tbc.methods.operator.exterior import OUTGOING, PseudoPoints
from schrodinger_tbc.methods.operator.tail import Tail
from schrodinger_tbc.methods.operator.tail_design import TailWaves, tail_for
from schrodinger_tbc.parameters import (
    CHECK_REDUCTION,
    MAX_GROWTH,
    REFINEMENT_MARGIN,
    ROUGH_ORDER,
    ROUGH_SAFETY,
    SMOOTH_SAFETY,
    SPACE_SHARE,
)
from schrodinger_tbc.problems.analysis.beyond import Beyond
from schrodinger_tbc.problems.analysis.escape import ESCAPE_LEVELS, transient_filter
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.problems.terms.term import Side
from schrodinger_tbc.space.elements import Elements
from schrodinger_tbc.space.tensor import along_each, root_weights

MAX_SINGULAR = 8
"""A line with more rough elements than this has an edge that lies elsewhere in each frame."""
BINS_TOGETHER = 20
"""Of a band, about so many have wavenumbers within a factor e, and are reflected alike."""
TAIL_GROWTH = 3
"""A tail that turns may have gain, which in the whole run multiplies a wave by e^this at most."""
MOST_REDUCTION = 100
"""One refinement aims to divide the error by no more than this, as the mesh grows with it."""


@dataclass(frozen=True, eq=False, kw_only=True)
class GradedResolution(Resolution):
    """It is checked against one system, which is worse both in its mesh and in its boundary.

    That one's error is at most the usual safety factor times their gap, and its own is a gap less.
    """

    goal: float
    """The error of space that the check is made for."""
    widening: float = 1.0
    """A factor on the expected wavenumbers. Only a static linear problem keeps its energies."""

    @cached_property
    def coarse(self) -> GradedMesh:
        analysis, waves = self.analysis, waves_of(self.analysis, self.goal, self.widening)
        return GradedMesh.of(analysis.survey, analysis.outline, waves, self.max_points)

    @cached_property
    def mesh(self) -> GradedMesh:
        return self.coarse.enriched()

    @property
    def lines(self) -> list[Elements]:
        return self.mesh.lines

    @property
    def counts(self) -> tuple[int, ...]:
        return self.mesh.points

    @cached_property
    def own_approximants(self) -> list[Approximant]:
        return self.approximants(self.reflection_factor / CHECK_REDUCTION)

    @cached_property
    def own_tails(self) -> dict[Side, Tail]:
        return self.tails(self.reflection_factor / CHECK_REDUCTION)

    def tails(self, factor: float) -> dict[Side, Tail]:
        """Return those that reflect what an approximant would, with this factor on all waves."""
        survey, rate = self.analysis.survey, 1 / self.problem.t_max

        def tail(beyond: Beyond) -> Tail:
            band = self.bands[beyond.side[0]]
            reductions = np.sqrt(BINS_TOGETHER * band.shares) / self.reflection
            squares = np.r_[band.wavenumbers**2, -(band.wavenumbers**2)] + 1j * rate
            reductions = np.tile(reductions.clip(min=1) / factor, 2)
            waves = TailWaves(squares, reductions, beyond.angle, TAIL_GROWTH * rate)
            return tail_for(beyond, waves, survey.k_factor**-2)

        return {side: tail(beyond) for side, beyond in survey.beyond.items()}

    @staticmethod
    def system_on(
        problem: Problem, mesh: GradedMesh, approximants: list[Approximant], tails: dict[Side, Tail]
    ) -> System:
        pseudo = [PseudoPoints(approximant, OUTGOING) for approximant in approximants]
        return System(GradedPotential(problem, mesh), sparse_axes(mesh, pseudo, tails))

    def system_for(self, problem: Problem) -> System:
        return self.system_on(problem, self.mesh, self.own_approximants, self.own_tails)

    @cached_property
    def checks(self) -> dict[Part, System]:
        exteriors = self.approximants(self.reflection_factor), self.tails(self.reflection_factor)
        return {Part.SPACE: self.system_on(self.problem, self.coarse, *exteriors)}

    def errors(self, gaps: dict[Part, float]) -> dict[Part, float]:
        """The boundary's is what its approximant reflects of the expected waves."""
        pairs = zip(self.bands, self.own_approximants, strict=True)
        reflected = math.hypot(*(band.reflected(a.nodes) for band, a in pairs if a.order))
        shortfall = max((tail.shortfall - 1 for tail in self.own_tails.values()), default=0)
        reflected += shortfall * self.reflection * self.reflection_factor / CHECK_REDUCTION
        safety = (ROUGH_SAFETY if self.rough_axes else SMOOTH_SAFETY) - 1
        return {
            Part.SPACE: math.hypot(safety * gaps[Part.SPACE], self.unseen),
            Part.BOUNDARY: reflected,
        }

    @cached_property
    def unseen(self) -> float:
        """What both meshes lack of the initial field, of filtered transients and of a lattice."""
        initial, lines = self.analysis.initial, self.lines
        matrices = [line.interpolation(x) for line, x in zip(lines, initial.axes, strict=True)]
        values = along_each(matrices, self.initial / root_weights(lines))
        filtered = ESCAPE_LEVELS * self.analysis.negligible * bool(transient_filter(self.analysis))
        averaged = self.goal * any(waves.averaging for waves in self.mesh.waves)
        lost = SMOOTH_SAFETY * initial.distance(values)
        return math.hypot(lost, filtered, averaged)

    @property
    def rough_axes(self) -> set[int]:
        """The axes that cross a curved edge, or a line's if V switches and so excites all waves."""
        if self.problem.dimensions > 1:
            return {axis for axis, each in enumerate(self.coarse.divisions) if each.jumps.any()}
        potential = self.analysis.potential
        return {0} if potential and potential.history.switches.size else set()

    @property
    def expected_error(self) -> float:
        """No mesh that stands still follows an edge that moves."""
        is_moving = (
            self.problem.is_time_dependent
            and (self.coarse.divisions[0].jumps > 0).sum() > MAX_SINGULAR
        )
        return 1.0 if is_moving else self.goal

    def refined(self, estimate: Estimate, reduction: float) -> Self:
        reduction = min(max(reduction / REFINEMENT_MARGIN, REFINEMENT_MARGIN), MOST_REDUCTION)
        growth = 1 if self.problem.is_static else min(reduction ** (1 / ROUGH_ORDER), MAX_GROWTH)
        finer = replace(
            self,
            widening=growth * self.widening,
            reflection_factor=self.reflection_factor / reduction,
        )
        # Degrees are whole numbers, so a small reduction may change none of them.
        for goal in self.goal / reduction / REFINEMENT_MARGIN ** np.arange(4):
            if (finer := replace(finer, goal=float(goal))).counts != self.counts:
                break
        return finer

    def scaled(self, factor: float) -> Self:
        """The error falls about as the points' power of the elements' degree."""
        degree = MAX_DEGREE[self.problem.dimensions]
        return replace(self, goal=min(self.goal / factor**degree, SPACE_SHARE))

    def widened(self, wide: Problem) -> tuple[System, System]:
        return self.system_on(wide, self.mesh.widened(wide), self.own_approximants, {}), self.system
