"""Which resolution and propagator to try next, within the limits. Nothing here solves anything."""

import math
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import NamedTuple

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.methods.adaptive.attempts import ever_looser
from schrodinger_tbc.methods.adaptive.estimate import Estimate, Part
from schrodinger_tbc.methods.adaptive.first_guess import first_guess
from schrodinger_tbc.methods.adaptive.limits import Choice, Limits
from schrodinger_tbc.methods.adaptive.refinement import next_goal, refined
from schrodinger_tbc.methods.adaptive.resolution import Resolution
from schrodinger_tbc.methods.adaptive.trial import TRIAL_SHARE, Trial
from schrodinger_tbc.methods.contract import Request
from schrodinger_tbc.methods.control.loop import Cause
from schrodinger_tbc.methods.propagators.protocol import Goal, Propagator
from schrodinger_tbc.methods.propagators.registry import LEVEL_PROPAGATORS, PROPAGATORS
from schrodinger_tbc.parameters import LONG_SECONDS, QUICK_SECONDS, ROUGH_COST, SPACE_SHARE
from schrodinger_tbc.problems.analysis.problem import Analysis

COARSENING = 1.2
"""A grid that passes a limit loses points by this factor at a time, so as not to lose too many."""
COLLAPSE_GROWTH = 1.5
"""The factor on the points after a field has collapsed, to see whether the grid was to blame."""


class Plan(NamedTuple):
    choice: Choice
    limits: Limits
    cause: Cause | None
    """What has stood in the way of the resolution that the goal needs, if anything has."""
    tried: frozenset[type[Propagator]] = frozenset()
    """The propagators that have been given up."""


class Guess(NamedTuple):
    plan: Plan
    seconds: float
    """Those that it would take to go on from there to the goal. Infinite if it is not allowed."""

    @property
    def most_seconds(self) -> float:
        """Guesses are compared by these, so that a sure cost is not given up for a hoped one."""
        return self.seconds * self.plan.choice.propagator.overrun


def projected(choice: Choice, excess: float) -> float:
    """Return the seconds to reach the goal from a choice whose error is so many times too large."""
    return choice.cost.seconds * max(excess, 1) ** ROUGH_COST


class Planner:
    def __init__(
        self, analysis: Analysis, request: Request, known: Estimate, limits: Limits
    ) -> None:
        """`known` has the parts of the error that no run is needed for."""
        assert request.tolerance
        self.analysis, self.request, self.tolerance = analysis, request, request.tolerance
        self.known, self.limits, self.guess = known, limits, cache(self.guess_for)
        self.kinds = [
            kind
            for kind in (LEVEL_PROPAGATORS if request.is_dense else PROPAGATORS)
            if kind.accepts(analysis.survey.structure, analysis.problem, request)
        ]
        if not self.kinds:
            raise SettingError(
                "potential",
                "may not have a hard wall that moves, beside a tail, a round geometry, a mass or "
                "a vector potential",
            )

    def choice(self, resolution: Resolution, kind: type[Propagator], goal: float) -> Choice:
        """Give a resolution the settings in time for what its trial will leave of the goal."""
        in_time = Goal((1 - TRIAL_SHARE) * goal, self.limits.rough_seconds)
        systems = resolution.system, resolution.checks[Part.SPACE]
        guess = kind.first_guess(self.analysis, *systems, self.request, in_time)
        return Choice(resolution, guess.shortened(resolution.step_factor))

    def first_guess(self) -> Guess:
        """Return the guess of the propagator that should reach the goal soonest."""
        best = self.guess(self.kinds[0])
        for kind in self.kinds[1:]:
            if best.seconds > QUICK_SECONDS:
                best = min(best, self.guess(kind), key=lambda guess: guess.most_seconds)
        return best if best.seconds < math.inf else best._replace(plan=self.quickest(best.plan))

    def guess_for(self, kind: type[Propagator]) -> Guess:
        """Return a propagator's first guess for the tightest goal that the limits allow."""
        wanted, cause = self.known.goal(self.tolerance), None
        for goal in islice(ever_looser(wanted, 1), 0, None, 4):
            resolution = first_guess(self.analysis, kind.mesh, goal, self.limits)
            choice = self.choice(resolution, kind, goal)
            if not (obstacle := self.limits.passed_by(choice)):
                seconds = projected(choice, max(goal, resolution.expected_error) / wanted)
                return Guess(Plan(choice, self.limits, cause), seconds)
            cause = obstacle
        return Guess(Plan(choice, self.limits, cause), math.inf)

    def quickest(self, plan: Plan) -> Plan:
        """Coarsen a plan from which not even one digit is expected, so as to say that soon."""
        limits = replace(self.limits, seconds=min(self.limits.seconds, LONG_SECONDS / 2))
        choice = plan.choice
        while limits.passed_by(choice):
            resolution, propagator = choice
            if (coarser := resolution.scaled(1 / COARSENING)).counts == resolution.counts:
                cheapest = Choice(resolution, propagator.cheapest())
                return Plan(cheapest, replace(limits, attempts=1), Cause.STEPS)
            choice = self.choice(coarser, type(propagator), 1)
        return Plan(choice, limits, plan.cause)

    def next_plan(self, plan: Plan, trial: Trial) -> Plan | Cause | None:
        """Return a refinement, or another propagator's guess if that now looks cheaper.

        If there is neither, return what stands in the way. Nothing does if the trial's error is in
        time, which the whole run will mend.
        """
        goal = trial.estimate.goal(self.tolerance)
        following, aim = self.refinement(plan, trial, goal)
        # A run that has used up all its time would do no better on a finer mesh.
        if trial.recording and not trial.recording.evolution.refined(goal):
            following = Cause.SECONDS
        seconds = math.inf
        if isinstance(following, Plan):
            seconds = projected(following.choice, aim / goal)
        if seconds > QUICK_SECONDS and trial.estimate.reducible > trial.rounding:
            tried = plan.tried | {type(trial.propagator)}
            for guess in (self.guess(kind) for kind in self.kinds if kind not in tried):
                if not guess.plan.cause and guess.most_seconds < seconds:
                    return guess.plan._replace(tried=tried)
        return following

    def refinement(
        self, plan: Plan, trial: Trial, goal: float
    ) -> tuple[Plan | Cause | None, float]:
        """Return what the trial asks for, or the largest part that is allowed, with its aim."""
        estimate, resolution, cause = trial.estimate, trial.resolution, plan.cause
        for aim in ever_looser(next_goal(resolution, estimate, goal), estimate.reducible):
            finer = refined(resolution, estimate, aim)
            if finer.counts == resolution.counts and estimate[Part.SPACE] > SPACE_SHARE * aim:
                cause = Cause.POINTS
                continue
            if finer is resolution:
                break
            choice = self.choice(finer, type(trial.propagator), aim)
            if not (obstacle := plan.limits.passed_by(choice)):
                return plan._replace(choice=choice, cause=cause), aim
            cause = obstacle
        return cause, goal

    def with_shorter_steps(self, plan: Plan, factor: float) -> Plan | None:
        """Plan another trial of the same resolution, if one is needed and allowed."""
        if factor == 1 or plan.cause:
            return None
        resolution, propagator = plan.choice
        resolution = replace(resolution, step_factor=factor * resolution.step_factor)
        choice = self.choice(resolution, type(propagator), self.tolerance)
        return None if plan.limits.passed_by(choice) else plan._replace(choice=choice)

    def after_collapse(self, plan: Plan) -> Plan | None:
        """Plan a finer grid, as long as that is quick. A true collapse outruns every grid."""
        resolution, propagator = plan.choice
        finer = self.choice(resolution.scaled(COLLAPSE_GROWTH), type(propagator), self.tolerance)
        quick = replace(plan.limits, seconds=min(plan.limits.seconds, LONG_SECONDS))
        is_allowed = finer.resolution.counts != resolution.counts and not quick.passed_by(finer)
        return plan._replace(choice=finer) if is_allowed else None
