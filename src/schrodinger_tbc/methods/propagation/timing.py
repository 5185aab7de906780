"""The search for a step and its order, on a grid that is settled."""

import math
from dataclasses import dataclass, replace
from functools import partial

from schrodinger_tbc.methods.contract import Progress, Solution
from schrodinger_tbc.methods.propagation import cost
from schrodinger_tbc.methods.propagation.budget import Budget
from schrodinger_tbc.methods.propagation.exact_run import exact_run
from schrodinger_tbc.methods.propagation.factored import Factored
from schrodinger_tbc.methods.propagation.outflow import outflow
from schrodinger_tbc.methods.propagation.plan import Plan
from schrodinger_tbc.methods.propagation.refinement import PILED_UP, ROUNDING
from schrodinger_tbc.methods.propagation.split_run import SplitRun, split_run
from schrodinger_tbc.space.tensor import norm

MOST_RUNS = 5
"""Side by side, for order 10."""
STALL, STALL_SAFETY = 0.1, 3.0
"""If a further run changes the result by this share of what the last did, the orders have stalled,
as they do at a kink. The changes still to come then sum to a few times the last."""
TOO_LONG = "a shorter step would take too long"


@dataclass
class Timed:
    solution: Solution
    error: float
    obstacle: str | None = None
    strang_constant: float = 0.0
    """The error of a single Strang run, over the square of its step."""


def exactly(plan: Plan, budget: Budget, goal: float, progress: Progress) -> Timed:
    """Only the outflow has an error in time."""
    request, grid = budget.request, plan.grid
    field, initial = Factored(grid, request.dt), norm(grid.initial) ** 2
    most = budget.seconds(reachable=True) / 10 / cost.sample_seconds(grid)
    left, error = outflow(field, request.times, goal / 2 * initial, most)
    solution = exact_run(field, request, progress)
    solution.outflow = left / initial
    return Timed(solution, error / initial / 2, "the flux varies too fast for so long a run")


def by_extrapolation(plan: Plan, budget: Budget, goal: float, progress: Progress) -> Timed:
    grid, step, previous = plan.grid, plan.step(), math.inf
    fitting = [m for m in range(3, MOST_RUNS + 1) if cost.run_bytes(grid, m) < budget.bytes / 2]
    most = max(fitting, default=2)
    runs = min(2 + (goal < 1e-3) + (goal < 1e-9), most)
    while True:
        result = split_run(grid, budget.request, step, range(1, runs + 1), progress)
        step, error = result.step, result.changes[-1] * (STALL_SAFETY if stalls(result) else 1)
        result.solution.chosen |= {"time_step": step, "time_order": 2 * runs}
        timed = Timed(result.solution, error, None, result.changes[0] / step**2)
        if error <= goal:
            return timed
        if previous / 2 < error < ROUNDING / 10:
            return replace(timed, obstacle=PILED_UP)
        more, factor = cheapest(result, error, goal, most)
        # A first run, or a poor one, says little about how the error will fall.
        is_first, is_poor = previous == math.inf, error > 0.01
        seconds = partial(cost.split_seconds, grid, budget.thinned, counts=range(1, more + 1))
        reachable = seconds(step * factor) <= budget.seconds(reachable=True)
        allowed = budget.seconds(reachable or (is_first and is_poor))
        factor = max(factor, 0.25) if is_first or is_poor else factor
        while seconds(step * factor) > allowed and factor < 1:
            factor *= 1.2
        if seconds(step * factor) > allowed or (factor > 0.8 and more == runs):
            return replace(timed, obstacle=TOO_LONG)
        runs, step, previous = more, step * min(factor, 1), error
        del result, timed  # Two sets of snapshots need not be held at once.


def stalls(result: SplitRun) -> bool:
    return len(result.changes) > 1 and result.changes[-1] > STALL * result.changes[-2]


def cheapest(result: SplitRun, error: float, goal: float, most: int) -> tuple[int, float]:
    """The number of runs and the factor on the step that should meet the goal with least work."""
    changes, now = result.changes, len(result.changes) + 1
    if stalls(result):
        return now if error > 0.01 else 3, min((goal / error / 2) ** 0.5, 0.7)
    gain = changes[-1] / changes[-2] if now > 2 else min(max(changes[0], 0.03), 1)
    factors = {
        runs: min(
            (goal / 2 / (error * (2 * gain) ** (runs - now))) ** (1 / (2 * runs - 2)),
            1 if runs > now else 0.75,
        )
        for runs in range(now, most + 1)
    }
    return min(factors.items(), key=lambda pair: pair[0] * (pair[0] + 1) / pair[1])
