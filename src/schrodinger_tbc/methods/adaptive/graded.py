"""A resolution of graded meshes, which is set by the one error that they are made for."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from schrodinger_tbc.methods.adaptive.estimate import Estimate, Part
from schrodinger_tbc.methods.adaptive.resolution import Resolution
from schrodinger_tbc.methods.adaptive.tails import run_tail
from schrodinger_tbc.methods.adaptive.waves import waves_of
from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.discretisation.degrees import MAX_DEGREE
from schrodinger_tbc.methods.discretisation.graded import GradedMesh
from schrodinger_tbc.methods.discretisation.graded_sampling import GradedPotential
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.operator.axis import sparse_axes
from schrodinger_tbc.methods.operator.exterior import OUTGOING, PseudoPoints
from schrodinger_tbc.methods.operator.tail import Tail
from schrodinger_tbc.parameters import (
    CHECK_REDUCTION,
    MAX_GROWTH,
    REFINEMENT_MARGIN,
    ROUGH_SAFETY,
    SMOOTH_SAFETY,
    SPACE_SHARE,
)
from schrodinger_tbc.problems.analysis.escape import ESCAPE_LEVELS, transient_filter
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.problems.terms.term import Side
from schrodinger_tbc.space.elements import Elements
from schrodinger_tbc.space.tensor import along_each, root_weights

WAVE_ORDER = 6
"""In the spacing, the least at which the error falls if a drive makes unforeseen waves."""
MOST_REDUCTION = 100
"""One refinement aims to divide the error by no more than this, as the mesh grows with it."""
RESOLVED_SAFETY = 1 / 6
"""An error over its gap to the check, in a plane whose elements end at all edges. It allows a
seventh of the check's error, where a further layer at a hard corner leaves 0.12 of it."""


@dataclass(frozen=True, eq=False, kw_only=True)
class GradedResolution(Resolution):
    """It is checked against one system, which is worse both in its mesh and in its boundary."""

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
        return self.tails(self.reflection_factor / CHECK_REDUCTION, self.analysis.energies.size > 0)

    def tails(self, factor: float, detects: bool = False) -> dict[Side, Tail]:
        """Return those that reflect what an approximant would, with this factor on all waves."""
        return {
            side: run_tail(
                self.analysis, beyond, self.bands[side[0]], self.reflection, factor, detects
            )
            for side, beyond in self.analysis.survey.beyond.items()
        }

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
        return {
            Part.SPACE: math.hypot(self.safety * gaps[Part.SPACE], self.unseen),
            Part.BOUNDARY: reflected + gaps.get(Part.BOUNDARY, 0.0),
        }

    @property
    def safety(self) -> float:
        """Its error over its gap to the check, which is one less than the check's own."""
        if self.is_resolved_plane:
            return RESOLVED_SAFETY
        return (ROUGH_SAFETY if self.has_first_order else SMOOTH_SAFETY) - 1

    @property
    def is_resolved_plane(self) -> bool:
        """Whether no edge, drive or singular point makes short waves that both meshes may lack."""
        potential = self.analysis.potential
        is_calm = self.problem.is_static and not (potential and potential.singular_points.size)
        is_rough = self.rough_axes or self.rough_field_axes or transient_filter(self.analysis)
        return self.problem.dimensions == 2 and is_calm and not is_rough

    def for_own_error(self) -> Self:
        """Return the one whose own error, and not its check's, is to meet the goal."""
        return replace(self, goal=self.goal / self.safety) if self.safety < 1 else self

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
            return {axis for axis in range(self.problem.dimensions) if self.coarse.has_curves(axis)}
        potential = self.analysis.potential
        return {0} if potential and potential.history.breaks.size else set()

    @property
    def has_first_order(self) -> bool:
        """Whether the error may fall as slowly as the spacing. At a finite step it falls faster."""
        sampled = self.checks[Part.SPACE].potential
        assert isinstance(sampled, GradedPotential)
        if self.problem.dimensions == 1:
            return bool(self.rough_axes and self.analysis.switching_times[1:])
        return bool(
            self.rough_axes
            and (self.analysis.survey.coefficients or any(map(np.any, sampled.walls)))
        )

    @property
    def expected_error(self) -> float:
        return self.goal * min(self.safety, 1)

    def refined(self, estimate: Estimate, reduction: float) -> Self:
        reduction = min(max(reduction / REFINEMENT_MARGIN, REFINEMENT_MARGIN), MOST_REDUCTION)
        growth = 1 if self.problem.is_static else min(reduction ** (1 / WAVE_ORDER), MAX_GROWTH)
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
        tails = {(a, s): replace(x, end=wide.domain[a][s]) for (a, s), x in self.own_tails.items()}
        return self.system_on(
            wide, self.mesh.widened(wide), self.own_approximants, tails
        ), self.system
