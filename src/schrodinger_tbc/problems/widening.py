"""The same problem in a wider box."""

from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.parameters import BOX_MARGIN
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.function import Detail, SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.line import Domain
from schrodinger_tbc.space.tensor import outer

Box = TypeVar("Box", bound=Hamiltonian)


class Continued(SpatialFunction):
    """Beyond the domain it is zero, or keeps its boundary values."""

    def __init__(self, function: SpatialFunction, domain: Domain, with_zero: bool) -> None:
        self.function, self.domain, self.with_zero = function, domain, with_zero
        self.is_time_dependent, self.has_modes = function.is_time_dependent, function.has_modes
        if with_zero and function.other_interpolant:
            self.other_interpolant = Continued(function.other_interpolant, domain, with_zero)

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        inside = [x.clip(*ends) for x, ends in zip(axes, self.domain, strict=True)]
        values = self.function(*inside, t=t)
        if self.with_zero:
            return values * outer(x == kept for x, kept in zip(axes, inside, strict=True))
        return values

    def detail(self, domain: Domain, duration: float = 0.0) -> Detail | None:
        return self.function.detail(self.domain, duration)


class Unlevelled(Continued):
    """Beyond the domain it goes on as it was given, wherever it has a value.

    A change by far more than an energy that no wave has is smoothly limited, as it would only cost.
    """

    def __init__(
        self, function: SpatialFunction, domain: Domain, energy: float, height: float
    ) -> None:
        """`height` is V's where the field starts."""
        super().__init__(function, domain, with_zero=False)
        self.limit, self.wall = 4 * energy, height + 4 * energy

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        level = super().__call__(*axes, t=t)
        given = np.asarray(self.function.continued(*axes, t=t))
        change = np.nan_to_num(given - level)
        change *= 1 - outer(
            (a <= x) & (x <= b) for x, (a, b) in zip(axes, self.domain, strict=True)
        )
        size = np.minimum(abs(change) / self.limit, 1e3)
        limited = level + np.sign(change) * self.limit * size / (1 + size**4) ** 0.25
        # But a high wall that ends out there does end.
        return np.where(
            (level.real > self.wall) & (given.real < level.real - self.limit), given, limited
        )

    def detail(self, domain: Domain, duration: float = 0.0) -> Detail | None:
        return self.function.detail(domain, duration)


def with_margins(box: Box, margins: Real, potential: SpatialFunction | None) -> Box:
    """Return it in a wider box, with another V. `margins` are on (axis, end)."""
    domain = tuple((low, high) for low, high in (box.domain + margins * [-1, 1]).tolist())
    start: dict[str, Any] = {}
    if isinstance(box, Problem):
        start["initial"] = Continued(box.initial, box.domain, with_zero=True)
    return replace(box, domain=domain, potential=potential, **start)


def levelled(problem: Problem, margins: Real) -> Problem:
    """With V as level outside the old box as it was."""
    potential = problem.potential and Continued(problem.potential, problem.domain, with_zero=False)
    return with_margins(problem, margins, potential)


def widened(problem: Problem) -> Problem:
    """Return the same problem in a box that is a little wider."""
    margins = BOX_MARGIN * np.c_[problem.lengths] * (np.array(problem.edges) == OPEN)
    if problem.is_continued:
        return with_margins(problem, margins, problem.potential)
    return levelled(problem, margins)


def unlevelled(box: Box, margins: Real, energy: float, height: float) -> Box:
    """Return it in a wider box, in which V goes on as it was given."""
    assert box.potential
    return with_margins(box, margins, Unlevelled(box.potential, box.domain, energy, height))
