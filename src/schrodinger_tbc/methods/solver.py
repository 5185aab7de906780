"""A run of TBC-NP-EXP."""

from schrodinger_tbc.methods.adaptive.controller import Controller
from schrodinger_tbc.methods.contract import Progress, Request, Solution
from schrodinger_tbc.methods.fixed import solve_on_given_points
from schrodinger_tbc.problems.problem import Problem


def solve(problem: Problem, request: Request, progress: Progress) -> Solution:
    if request.tolerance:
        return Controller(problem, request, progress).solve()
    return solve_on_given_points(problem, request, progress)
