"""A choice of resolution, and the systems that it stands for."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.adaptive.estimate import Estimate, Part
from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.boundary.band import Band, band_of
from schrodinger_tbc.methods.discretisation.sampling import initial_field
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.line import Line


@dataclass(frozen=True, eq=False, kw_only=True)
class Resolution(ABC):
    """In space and at the boundary. The settings in time are the propagator's own."""

    analysis: Analysis
    max_points: tuple[int, ...]
    reflection: float
    """What the approximant is to reflect of the waves that are expected."""
    reflection_factor: float = 1.0
    """A further factor on the reflection of all waves, expected or not."""
    step_factor: float = 1.0
    """A factor on the steps of its trial."""

    @property
    @abstractmethod
    def lines(self) -> Sequence[Line]: ...

    @abstractmethod
    def system_for(self, problem: Problem) -> System:
        """On its own lines, for its own problem or one with another potential."""

    @property
    @abstractmethod
    def checks(self) -> dict[Part, System]:
        """The systems whose gaps to its own measure the parts of its error, space's first."""

    @abstractmethod
    def errors(self, gaps: dict[Part, float]) -> dict[Part, float]:
        """Those of space and of the boundary, from the gaps to the checks."""

    @property
    @abstractmethod
    def rough_axes(self) -> set[int]:
        """Those along which convergence is algebraic, as the grid does not resolve the input."""

    @property
    @abstractmethod
    def expected_error(self) -> float:
        """That of space, before any trial. It need only be right where it is large."""

    @abstractmethod
    def refined(self, estimate: Estimate, reduction: float) -> Self:
        """Refine to divide the error of space by `reduction`, as far as `max_points` allow."""

    @abstractmethod
    def scaled(self, factor: float) -> Self:
        """With about so many times the points."""

    @abstractmethod
    def widened(self, wide: Problem) -> tuple[System, System]:
        """Two systems that differ by little but their boxes: a wider one's, and its own one's."""

    @property
    def problem(self) -> Problem:
        return self.analysis.problem

    @property
    def counts(self) -> tuple[int, ...]:
        return tuple(map(len, self.lines))

    @cached_property
    def system(self) -> System:
        return self.system_for(self.problem)

    @cached_property
    def rough_field_axes(self) -> list[int]:
        is_rough = self.analysis.field_is_rough
        return [axis for axis, line in enumerate(self.lines) if is_rough(axis, line.fastest)]

    @cached_property
    def bands(self) -> list[Band]:
        analysis, ks = self.analysis, [line.fastest for line in self.lines]
        widening = analysis.widening(fastest=0.8 * max(ks))
        return [
            band_of(analysis.initial, axis, k, widening, analysis.survey.excursion(axis))
            for axis, k in enumerate(ks)
        ]

    @cached_property
    def expected_nodes(self) -> list[Real]:
        goal = self.reflection / len(self.lines) ** 0.5
        return [band.best_nodes(goal=goal) for band in self.bands]

    def approximants(self, factor: float) -> list[Approximant]:
        """Axes that are alike share one."""
        known: dict[bytes, Approximant] = {}
        approximants = []
        for band, expected, ends in zip(
            self.bands, self.expected_nodes, self.problem.edges, strict=True
        ):
            nodes = np.sort(np.r_[expected, band.even_nodes(factor)] if OPEN in ends else [1.0])
            if nodes.tobytes() not in known:
                known[nodes.tobytes()] = Approximant.through(nodes)
            approximants.append(known[nodes.tobytes()])
        return approximants

    def initial_for(self, problem: Problem, lines: Sequence[Line]) -> Complex:
        breaks = self.analysis.initial.breaks if self.rough_field_axes else None
        return initial_field(problem, lines, breaks)

    @cached_property
    def initial(self) -> Complex:
        return self.initial_for(self.problem, self.lines)

    @cached_property
    def own_approximants(self) -> list[Approximant]:
        return self.approximants(self.reflection_factor)
