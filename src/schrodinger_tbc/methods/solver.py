"""A run of TBC-NP-EXP."""

from typing import Protocol

from schrodinger_tbc.methods.adaptive.controller import Controller
from schrodinger_tbc.methods.adaptive.limits import Choice
from schrodinger_tbc.methods.contract import Progress, Request, Solution
from schrodinger_tbc.methods.fixed import solve_on_given_points
from schrodinger_tbc.methods.forced.choice import forced_controller
from schrodinger_tbc.methods.forced.samples import SampledForce
from schrodinger_tbc.methods.observables.questions import equipped
from schrodinger_tbc.problems.problem import Problem


class Prepared(Protocol):
    """A solve to a tolerance that has accepted its input, and has made its first choice."""

    first: Choice

    def solve(self) -> Solution: ...


def prepared(problem: Problem, request: Request, progress: Progress) -> Prepared:
    if any(force.other_interpolant for force in problem.force):
        return SampledForce(problem, request, progress)
    if problem.force:
        return forced_controller(problem, request, progress)
    return Controller(problem, equipped(problem, request), progress)


def solve(problem: Problem, request: Request, progress: Progress) -> Solution:
    if request.tolerance:
        return prepared(problem, request, progress).solve()
    return solve_on_given_points(problem, request, progress)
