"""The search for a resolution: try one cheaply, and refine it until its trial meets the goal."""

import math
from collections.abc import Sequence

from schrodinger_tbc.methods.adaptive.attempts import Outcome, follow
from schrodinger_tbc.methods.adaptive.planning import Plan, Planner
from schrodinger_tbc.methods.adaptive.trial import Trial
from schrodinger_tbc.methods.contract import Progress
from schrodinger_tbc.methods.control.loop import Cause, refine
from schrodinger_tbc.methods.propagators.protocol import CollapseError


class Attempt:
    """A plan's trial, followed until it is seen to fail. It can be finished later."""

    def __init__(
        self,
        planner: Planner,
        plan: Plan,
        progress: Progress,
        before: Outcome,
        rivals: Sequence["Attempt"] = (),
    ) -> None:
        """`rivals` has the last attempt of each propagator that has been given up."""
        self.planner, self.plan, self.progress, self.rivals = planner, plan, progress, rivals
        progress.expect(plan.choice.cost.seconds)
        self.trial = trial = Trial(*plan.choice, planner.known, planner.request)
        self.checks, self.outcome = trial.run(progress), before
        self.collapse: CollapseError | None = None
        try:
            t = follow(self.checks, lambda: trial.may_stop_early and trial.excess > 1)
            self.outcome = Outcome(trial.estimate.reducible, t)
        except CollapseError as collapse:
            self.collapse = collapse
        self.is_at_rounding = self.outcome.is_rounding(before, trial.rounding)

    def excess(self) -> float:
        return math.inf if self.collapse else self.trial.excess

    def improved(self) -> "Attempt | Cause | None":
        if self.plan.cause is Cause.STEPS:
            return Cause.STEPS
        if self.collapse:
            plan: Plan | Cause | None = self.planner.after_collapse(self.plan)
        elif self.is_at_rounding:
            return Cause.ROUNDING
        else:
            plan = self.planner.next_plan(self.plan, self.trial)
        if not isinstance(plan, Plan):
            return plan
        is_given_up = plan.tried != self.plan.tried
        if not is_given_up:  # The next trial needs the memory.
            del self.trial, self.checks, self.plan
        rivals = [*self.rivals, *[self] * is_given_up]
        return Attempt(self.planner, plan, self.progress, self.outcome, rivals)

    def finished(self) -> Trial:
        if self.collapse:
            raise self.collapse
        follow(self.checks)
        return self.trial


def settle(planner: Planner, plan: Plan, progress: Progress) -> tuple[Trial, Plan]:
    """Return the first trial that meets its share of the goal, or else the best that is allowed.

    Its plan comes with it, and has the cause if the goal was missed.
    """
    first, attempts = Attempt(planner, plan, progress, Outcome()), plan.limits.attempts
    # Trials that were broken off say too little of their errors for their progress to be judged.
    found = refine(first, Attempt.excess, Attempt.improved, attempts, attempts)
    last, cause = found.last, found.cause or found.last.plan.cause
    best = last
    if last.finished().excess > 1:  # Another propagator may have got further.
        best = min([*last.rivals, last], key=lambda each: each.finished().estimate.total)
    cause = Cause.STEPS if plan.cause is Cause.STEPS else cause
    return best.trial, best.plan._replace(cause=cause)
