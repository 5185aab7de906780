"""A run to a tolerance: settle the grid, then the step, and own up to what was reached."""

from dataclasses import replace

import numpy as np

from schrodinger_tbc.errors import warn
from schrodinger_tbc.methods.contract import Progress, Request, Solution
from schrodinger_tbc.methods.propagation import cost
from schrodinger_tbc.methods.propagation.brief import Brief
from schrodinger_tbc.methods.propagation.budget import CUT_OFF, FIELD_SAMPLES, Budget
from schrodinger_tbc.methods.propagation.plan import Plan, first_guess
from schrodinger_tbc.methods.propagation.refinement import Verdict, settle
from schrodinger_tbc.methods.propagation.timing import Timed, by_extrapolation, exactly
from schrodinger_tbc.problems.checks import check_vanishes
from schrodinger_tbc.problems.problem import Problem

USUAL_REPEATS = 3
"""A search's work, over that of its first plan."""
LIKENESS = 0.1
"""The error of a trial's own step up to which it can stand for the true run."""


def opening(problem: Problem, request: Request) -> tuple[Plan, Budget]:
    assert request.tolerance
    brief = Brief.of(problem, request.tolerance / 30)
    waves = brief.waves
    check_vanishes(problem, waves.axes, waves.peak, noticeable=np.inf)
    floors = {CUT_OFF: waves.cut_off(), FIELD_SAMPLES: waves.resampling_loss()}
    budget = Budget(request, request.tolerance, floors)
    if budget.is_spent:
        brief = brief.altered(level=budget.goal / 30)
    return first_guess(brief, budget.goal), budget


def expected_seconds(problem: Problem, request: Request) -> float:
    plan, budget = opening(problem, request)
    return USUAL_REPEATS * cost.plan_seconds(budget.fitted(plan, reachable=True), request)


def search(problem: Problem, request: Request, progress: Progress) -> Solution:
    first, budget = opening(problem, request)
    verdict = settle(first, budget, progress)
    timed = run_whole(verdict, budget, progress)
    plan = verdict.trial.plan
    unlike = timed.strang_constant * verdict.trial.schedule.step**2 / LIKENESS
    if unlike > 1 >= plan.haste:
        careful = replace(plan, haste=plan.haste / (2 * unlike) ** 0.5)
        if not budget.obstacle(careful, reachable=not verdict.obstacle):
            verdict = settle(careful, budget, progress)
            if (verdict.trial.plan.points, verdict.trial.plan.margin) != (plan.points, plan.margin):
                del timed
                timed = run_whole(verdict, budget, progress)
    return with_estimate(verdict, timed, budget)


def run_whole(verdict: Verdict, budget: Budget, progress: Progress) -> Timed:
    plan = verdict.trial.plan
    goal = budget.goal - verdict.error
    budget.is_hopeless |= goal < 0
    if goal < budget.goal / 10:
        goal = verdict.error / 10
    run = by_extrapolation if plan.brief.needs_splitting else exactly
    return run(plan, budget, goal, progress)


def with_estimate(verdict: Verdict, timed: Timed, budget: Budget) -> Solution:
    solution, plan = timed.solution, verdict.trial.plan
    errors = [
        *budget.floors.items(),
        (verdict.obstacle, verdict.error),
        (timed.obstacle, timed.error),
    ]
    estimate = sum(error for _, error in errors)
    if not (plan.brief.terrain and plan.brief.terrain.amplifies):  # The true norm is at most 1.
        estimate = min(estimate, 1 + max(solution.energy.max(), 1) ** 0.5)
    solution.error_estimate = estimate
    solution.chosen |= {
        "pade_order": np.array([axis.order for axis in plan.grid.axes]),
        "pade_scale": "band",
    }
    if estimate > budget.tolerance:
        cause, _ = max(
            (pair for pair in errors if pair[0]), key=lambda pair: pair[1], default=("", 0)
        )
        warn(
            f"the tolerance {budget.tolerance:g} was not reached: the error is about "
            f"{estimate:.1e}, because {cause}"
        )
    return solution
