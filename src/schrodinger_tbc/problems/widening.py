"""The same problem in a wider box."""

from dataclasses import replace

from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.parameters import BOX_MARGIN
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.line import Domain
from schrodinger_tbc.space.tensor import outer


class Continued(SpatialFunction):
    """Beyond the domain it is zero, or keeps its boundary values."""

    def __init__(self, function: SpatialFunction, domain: Domain, with_zero: bool) -> None:
        self.function, self.domain, self.with_zero = function, domain, with_zero
        self.is_time_dependent = function.is_time_dependent

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        inside = [x.clip(*ends) for x, ends in zip(axes, self.domain, strict=True)]
        values = self.function(*inside, t=t)
        if self.with_zero:
            return values * outer(x == kept for x, kept in zip(axes, inside, strict=True))
        return values


def widened(problem: Problem) -> Problem:
    domain = tuple(
        (low - BOX_MARGIN * length * (lower == OPEN), high + BOX_MARGIN * length * (upper == OPEN))
        for (low, high), (lower, upper), length in zip(
            problem.domain, problem.edges, problem.lengths, strict=True
        )
    )
    initial = Continued(problem.initial, problem.domain, with_zero=True)
    potential = problem.potential and Continued(problem.potential, problem.domain, with_zero=False)
    return replace(problem, domain=domain, initial=initial, potential=potential)
