"""A run of TBC-NP-EXP."""

from schrodinger_tbc.methods.contract import Progress, Request, Solution
from schrodinger_tbc.methods.propagation.fixed_run import fixed_run
from schrodinger_tbc.problems.problem import Problem


def solve(problem: Problem, request: Request, progress: Progress) -> Solution:
    if request.tolerance is None:
        return fixed_run(problem, request, progress)
    # SciPy's splines take longer to import than a profile takes to solve.
    from schrodinger_tbc.methods.propagation.search import search

    return search(problem, request, progress)
