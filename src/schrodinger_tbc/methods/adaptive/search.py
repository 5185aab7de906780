"""The search for a resolution: try one cheaply, and refine it until its trial meets the goal."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from schrodinger_tbc.methods.adaptive.attempts import Outcome, ever_looser, follow
from schrodinger_tbc.methods.adaptive.estimate import Estimate, Part
from schrodinger_tbc.methods.adaptive.first_guess import first_guess
from schrodinger_tbc.methods.adaptive.limits import Choice, Limits
from schrodinger_tbc.methods.adaptive.refinement import next_goal, refined
from schrodinger_tbc.methods.adaptive.resolution import Resolution
from schrodinger_tbc.methods.adaptive.trial import Trial
from schrodinger_tbc.methods.contract import Progress, Request
from schrodinger_tbc.methods.control.loop import Cause
from schrodinger_tbc.methods.propagators.protocol import CollapseError, Goal, Propagator
from schrodinger_tbc.methods.propagators.registry import LEVEL_PROPAGATORS, PROPAGATORS
from schrodinger_tbc.parameters import (
    BOUNDARY_SHARE,
    LONG_SECONDS,
    QUICK_SECONDS,
    ROUGH_COST,
    SPACE_SHARE,
)
from schrodinger_tbc.problems.analysis.problem import Analysis

TRIAL_SHARE = SPACE_SHARE + BOUNDARY_SHARE
COARSENING = 1.2
"""A grid that passes a limit loses points by this factor at a time, so as not to lose too many."""
COLLAPSE_GROWTH = 1.5
"""The factor on the points after a field has collapsed, to see whether the grid was to blame."""


class Guess(NamedTuple):
    choice: Choice
    seconds: float
    """That it would take to go on from there to the goal. Infinite if it is not allowed."""
    cause: Cause | None
    """Why it aims at less than the goal, if it does."""


def projected(choice: Choice, excess: float) -> float:
    """The seconds to reach the goal from a choice whose error is so many times too large."""
    return choice.cost.seconds * max(excess, 1) ** ROUGH_COST


class Search:
    def __init__(
        self, analysis: Analysis, request: Request, known: Estimate, limits: Limits
    ) -> None:
        """`known` has the parts of the error that no run is needed for."""
        assert request.tolerance
        self.analysis, self.request, self.tolerance = analysis, request, request.tolerance
        self.known, self.limits = known, limits
        self.cause: Cause | None = None
        """What has stood in the way of the resolution that the goal needs, if anything has."""
        allowed = LEVEL_PROPAGATORS if request.is_dense else PROPAGATORS
        self.untried: list[type[Propagator]] = [kind for kind in allowed if kind.accepts(analysis)]
        self.guesses: dict[type[Propagator], Guess] = {}

    def choice(self, resolution: Resolution, kind: type[Propagator], goal: float) -> Choice:
        """With the settings in time for what the trial will leave of the goal."""
        in_time = Goal((1 - TRIAL_SHARE) * goal, self.limits.rough_seconds)
        systems = resolution.system, resolution.checks[Part.SPACE]
        guess = kind.first_guess(self.analysis, *systems, self.request, in_time)
        return Choice(resolution, guess.shortened(resolution.step_factor))

    def first_choice(self) -> Choice:
        """The guess of the propagator that should reach the goal soonest."""
        best = self.guess(self.untried[0])
        for kind in self.untried[1:]:
            if best.seconds > QUICK_SECONDS:
                best = min(best, self.guess(kind), key=lambda guess: guess.seconds)
        self.untried.remove(type(best.choice.propagator))
        self.cause = best.cause
        return best.choice if best.seconds < math.inf else self.quickest(best.choice)

    def guess(self, kind: type[Propagator]) -> Guess:
        """For the tightest goal that the limits allow."""
        if kind not in self.guesses:
            wanted, cause = self.known.goal(self.tolerance), None
            for goal in islice(ever_looser(wanted, 1), 0, None, 4):
                resolution = first_guess(self.analysis, kind.mesh, goal, self.limits)
                choice = self.choice(resolution, kind, goal)
                if not (obstacle := self.limits.passed_by(choice)):
                    seconds = projected(choice, max(goal, resolution.expected_error) / wanted)
                    break
                cause, seconds = obstacle, math.inf
            self.guesses[kind] = Guess(choice, seconds, cause)
        return self.guesses[kind]

    def quickest(self, choice: Choice) -> Choice:
        """When not even one digit is to be expected, it is better to say so soon."""
        self.limits = replace(self.limits, seconds=min(self.limits.seconds, LONG_SECONDS / 2))
        resolution, kind = choice.resolution, type(choice.propagator)
        while self.limits.passed_by(choice):
            if (coarser := resolution.scaled(1 / COARSENING)).counts == resolution.counts:
                break
            resolution, choice = coarser, self.choice(coarser, kind, 1)
        if not self.limits.passed_by(choice):
            return choice
        self.cause, self.limits = Cause.STEPS, replace(self.limits, attempts=1)
        return Choice(resolution, choice.propagator.cheapest())

    def settle(self, choice: Choice, progress: Progress) -> Trial:
        """The trial of the first resolution that meets its share, or of the best one allowed."""
        before, attempts = Outcome(), self.limits.attempts
        last_of_each: dict[str, tuple[Trial, Iterator[float]]] = {}
        for attempt in range(1, attempts + 1):
            progress.expect(choice.cost.seconds)
            trial = Trial(*choice, self.known, self.request)
            checks = trial.run(progress)
            last_of_each[trial.propagator.name] = trial, checks
            try:
                t = follow(checks, partial(self.has_failed, trial))
            except CollapseError:
                if attempt == attempts or not (better := self.after_collapse(choice)):
                    raise
            else:
                outcome = Outcome(trial.estimate.reducible, t)
                better = self.next_choice(trial, outcome.is_rounding(before, trial.rounding))
                before = outcome
            if not better:
                break
            choice = better
        else:
            self.cause = Cause.ATTEMPTS
        follow(checks)
        if not self.misses(trial):
            return trial
        # Another propagator may have got further before it was given up.
        for _, checks in last_of_each.values():
            follow(checks)
        return min(
            (each for each, _ in last_of_each.values()), key=lambda each: each.estimate.total
        )

    def has_failed(self, trial: Trial) -> bool:
        return trial.may_stop_early and self.misses(trial)

    def misses(self, trial: Trial) -> bool:
        """Its share of the goal, which is all of it if it has made the whole run."""
        share = 1 if trial.recording else TRIAL_SHARE
        return trial.estimate.reducible > share * trial.estimate.goal(self.tolerance)

    def next_choice(self, trial: Trial, is_rounding: bool) -> Choice | None:
        """A refinement, or another propagator's guess if that now looks cheaper."""
        if not self.misses(trial) or self.cause is Cause.STEPS:
            return None
        if is_rounding:
            self.cause = Cause.ROUNDING
            return None
        goal = trial.estimate.goal(self.tolerance)
        choice, aim = self.refinement(trial, goal)
        # A run that has used up all its time would do no better on a finer mesh.
        if trial.recording and not trial.recording.evolution.refined(goal):
            choice, self.cause = None, Cause.SECONDS
        seconds = projected(choice, aim / goal) if choice else math.inf
        if seconds <= QUICK_SECONDS or trial.estimate.reducible <= trial.rounding:
            return choice
        return self.other_propagator(seconds) or choice

    def other_propagator(self, seconds: float) -> Choice | None:
        """The guess of an untried propagator that should reach the goal sooner, if there is one."""
        for kind in self.untried:
            if not (guess := self.guess(kind)).cause and guess.seconds < seconds:
                self.untried.remove(kind)
                self.cause = None
                return guess.choice
        return None

    def refinement(self, trial: Trial, goal: float) -> tuple[Choice | None, float]:
        """What the trial asks for, or the largest part of it that is allowed, with its aim."""
        estimate, resolution = trial.estimate, trial.resolution
        goal = next_goal(resolution, estimate, goal)
        for aim in ever_looser(goal, estimate.reducible):
            finer = refined(resolution, estimate, aim)
            if finer.counts == resolution.counts and estimate[Part.SPACE] > SPACE_SHARE * aim:
                self.cause = Cause.POINTS
                continue
            if finer is resolution:  # Its error is in time, which the whole run will mend.
                break
            choice = self.choice(finer, type(trial.propagator), aim)
            if not (cause := self.limits.passed_by(choice)):
                return choice, aim
            self.cause = cause
        return None, goal

    def with_shorter_steps(self, trial: Trial, factor: float) -> Choice | None:
        """For another trial of the same resolution, if one is needed and allowed."""
        if factor == 1 or self.cause:
            return None
        resolution = replace(trial.resolution, step_factor=factor * trial.resolution.step_factor)
        choice = self.choice(resolution, type(trial.propagator), self.tolerance)
        return None if self.limits.passed_by(choice) else choice

    def after_collapse(self, choice: Choice) -> Choice | None:
        """A finer grid, as long as that is quick. A true collapse outruns every grid."""
        resolution = choice.resolution.scaled(COLLAPSE_GROWTH)
        finer = self.choice(resolution, type(choice.propagator), self.tolerance)
        quick = replace(self.limits, seconds=min(self.limits.seconds, LONG_SECONDS))
        is_finer = resolution.counts != choice.resolution.counts
        return finer if is_finer and not quick.passed_by(finer) else None
