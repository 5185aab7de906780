"""The search for points and a boundary: try a plan, and mend what its trial finds wanting."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.contract import Progress
from schrodinger_tbc.methods.propagation.budget import (
    NONLINEAR,
    POTENTIAL_SAMPLES,
    TOO_LONG,
    Budget,
)
from schrodinger_tbc.methods.propagation.plan import Plan
from schrodinger_tbc.methods.propagation.strang import CollapseError
from schrodinger_tbc.methods.propagation.trial import (
    Trial,
    nonlinear_reflection,
    potential_resampling,
    run_trial,
)

SPACE_SHARE, BOUNDARY_SHARE = 0.65, 0.15
FAST_SAFETY, SLOW_SAFETY = 2.0, 3.0
"""An error over its gap to the checking grid. At first order, 1.5 times the points leave 3."""
GROWTH_SAFETY = 1.3
SLOW_ORDER = 5
"""Convergence below this order in the spacing counts as algebraic."""
ROUNDING = 1e-8
"""An error below this that will not fall is rounding."""
MOST_TRIALS = 16
KINK_ORDER = 1.5
KINK = "the potential slopes at an open end, so the step would have to be very short"
PILED_UP = "rounding errors have piled up"
ENDLESS = "so long a run would take too many steps"


@dataclass
class Verdict:
    trial: Trial
    order: float | None
    """Of convergence in the spacing, since the trial before."""
    obstacle: str | None = None

    @property
    def is_slow(self) -> bool:
        stalls = self.order is not None and self.order < SLOW_ORDER and self.trial.space < 0.02
        return self.trial.plan.is_rough or stalls

    @property
    def slow_order(self) -> float:
        """What to reckon with if the convergence is algebraic."""
        return min(max(2.5 if self.order is None else self.order, 0.5), 3)

    @property
    def blames_step(self) -> bool:
        """Whether more points only gave a kink at an open end more short waves to kick."""
        plan, (own, finer) = self.trial.plan, self.trial.tails.max(axis=1)
        kicks = plan.brief.needs_splitting and not plan.is_rough
        return kicks and 2 * own < self.trial.space < 0.01 and finer > own / 2

    @property
    def space(self) -> float:
        return self.trial.space * (SLOW_SAFETY if self.is_slow else FAST_SAFETY)

    @property
    def boundary(self) -> float:
        return self.trial.boundary * FAST_SAFETY

    @property
    def error(self) -> float:
        return self.space + self.boundary


class Remedy(NamedTuple):
    plan: Plan
    space: float
    """The error of space that it should leave."""
    obstacle: str | None = None


def settle(plan: Plan, budget: Budget, progress: Progress) -> Verdict:
    """The first plan that meets its share of the goal, or else the best one that is allowed."""
    obstacle, last = budget.obstacle(plan), None
    budget.is_hopeless |= bool(budget.obstacle(plan.scaled(1.0, budget.request.points)))
    plan = budget.fitted(plan, reachable=True)
    for _ in range(MOST_TRIALS):
        try:
            trial = run_trial(plan, budget.request, budget.goal, progress)
            budget.floors[NONLINEAR] = FAST_SAFETY * nonlinear_reflection(trial, progress)
        except CollapseError:
            finer = budget.fitted(plan.scaled(1.6, budget.request.points), reachable=False)
            if max(np.divide(finer.points, plan.points)) < 1.1:
                raise
            plan = finer
            continue
        budget.floors[POTENTIAL_SAMPLES] = potential_resampling(trial, progress)
        verdict = Verdict(trial, order_since(last, trial), obstacle)
        if verdict.error <= (SPACE_SHARE + BOUNDARY_SHARE) * budget.goal:
            return verdict
        if plan.haste > 1:  # Even the fewest points were too slow.
            return replace(verdict, obstacle=ENDLESS)
        if last and last.error < min(verdict.error, ROUNDING):
            return replace(last, obstacle=PILED_UP)
        better, obstacle = improved(verdict, last, budget)
        if better is None:
            return replace(verdict, obstacle=obstacle)
        plan, last = better, verdict
    if last is None:
        raise CollapseError(plan.brief.problem.t_max, plan.points)
    return replace(last, obstacle=obstacle or "the search did not settle")


def order_since(last: Verdict | None, trial: Trial) -> float | None:
    if last is None:
        return None
    growth = max(np.divide(trial.plan.points, last.trial.plan.points))
    if growth == 1 or not trial.space:
        return last.order
    return math.log(max(last.trial.space, 1e-300) / trial.space) / math.log(growth)


def improved(
    verdict: Verdict, last: Verdict | None, budget: Budget
) -> tuple[Plan | None, str | None]:
    """A better plan if one is allowed, and what stands in the way of the goal."""
    plan, goal = verdict.trial.plan, budget.goal
    remedy = Remedy(plan, verdict.space)
    if verdict.space > SPACE_SHARE * goal:
        remedy = (shorter_step if verdict.blames_step else more_points)(verdict, budget)
    better, wanted = remedy.plan, max(BOUNDARY_SHARE * goal, remedy.space / 10)
    futile = last and last.trial.plan.margin > plan.margin and last.boundary < 2 * verdict.boundary
    if verdict.boundary > wanted and not (futile and better is plan):
        better = replace(better, margin=better.margin * max(wanted / verdict.boundary / 3, 1e-4))
    elif better is plan:
        return None, remedy.obstacle or "the boundary does not settle"
    return better, remedy.obstacle


def shorter_step(verdict: Verdict, budget: Budget) -> Remedy:
    plan, goal = verdict.trial.plan, SPACE_SHARE * budget.goal
    factor = (goal / verdict.space / 1.5) ** (1 / KINK_ORDER)
    reachable = not budget.obstacle(replace(plan, haste=plan.haste * factor))
    for least in (0.1, 0.25, 0.5):
        shorter = replace(plan, haste=plan.haste * max(factor, least))
        if not budget.obstacle(shorter, reachable):
            return Remedy(shorter, goal)
    return Remedy(plan, verdict.space, KINK)


def more_points(verdict: Verdict, budget: Budget) -> Remedy:
    plan, space = verdict.trial.plan, SPACE_SHARE * budget.goal
    needed, deeper = growth(verdict, space / GROWTH_SAFETY), replace(plan, depth=plan.depth + 2)
    barely = np.minimum(growth(verdict, 0.85 * budget.goal) * plan.points, 1e6).astype(int)
    obstacle = budget.obstacle(replace(deeper, points=tuple(barely.tolist())))
    # Detail that looks rough may yet be resolved, and then the error falls far faster.
    reachable = not (obstacle and is_hopeless(verdict))
    if obstacle and plan.brief.is_rough_throughout:
        obstacle = f"sharp edges converge slowly, and {obstacle}"
    if not reachable:
        space = verdict.space / 3
        deeper = replace(
            deeper,
            reflection=max(plan.reflection, min(space, 1) / 100),
            depth=min(deeper.depth, max(-math.log(space / 100), 5)),
        )
    finer = budget.fitted(deeper.scaled(needed.clip(max=2), budget.request.points), reachable)
    gain = np.divide(finer.points, plan.points)
    if gain.min() >= 1 and gain.max() ** verdict.slow_order > (1.0 if reachable else 1.3):
        return Remedy(finer, space, obstacle)
    return Remedy(plan, verdict.space, obstacle or TOO_LONG)


def is_hopeless(verdict: Verdict) -> bool:
    """Whether the extrapolation to the needed plan can be trusted."""
    plan = verdict.trial.plan
    return plan.brief.is_rough_throughout if plan.is_rough else verdict.is_slow


def growth(verdict: Verdict, goal: float) -> Real:
    """The factor on each axis's points that would meet the goal."""
    plan, (tails, finer_tails) = verdict.trial.plan, verdict.trial.tails + 1e-300
    excess = math.log(verdict.space / goal)
    if verdict.is_slow:
        factors = np.full(len(tails), max(math.exp(excess / verdict.slow_order), 1.25))
    else:  # The highest modes of the two grids show how fast the error falls with the points.
        more = np.divide([len(line) for line in plan.finer_lines], plan.points) - 1
        rates = np.log(tails / finer_tails).clip(min=0.1) / more
        factors = (1 + (excess + np.log(tails / tails.max())) / rates).clip(1.08, 1.7)
    blame = (0.3 if verdict.is_slow else 0.3 * goal / verdict.space) * tails.max()
    factors = np.maximum(factors, 1 + 2 / np.array(plan.points))
    # A wall's stand-in is blurred by the widest spacing, on whichever axis that is.
    walled = np.multiply(plan.roughness[1], plan.brief.needs_splitting) > 0
    return np.where((tails >= blame) | walled, factors, 1.0)
