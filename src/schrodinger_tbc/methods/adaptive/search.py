"""The search for a resolution: try one cheaply, and refine it until its trial meets the goal."""

from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from schrodinger_tbc.methods.adaptive.attempts import Outcome, ever_looser, follow
from schrodinger_tbc.methods.adaptive.estimate import Estimate, Part
from schrodinger_tbc.methods.adaptive.first_guess import first_guess
from schrodinger_tbc.methods.adaptive.limits import Cause, Choice, Limits
from schrodinger_tbc.methods.adaptive.refinement import next_goal, refined
from schrodinger_tbc.methods.adaptive.resolution import Resolution
from schrodinger_tbc.methods.adaptive.trial import Trial
from schrodinger_tbc.methods.contract import Progress, Request
from schrodinger_tbc.methods.propagators.protocol import CollapseError, Goal, Propagator
from schrodinger_tbc.methods.propagators.registry import PROPAGATORS
from schrodinger_tbc.parameters import (
    BOUNDARY_SHARE,
    LONG_SECONDS,
    MIN_POINTS,
    ROUGH_RATIO,
    SMOOTH_RATIO,
    SPACE_SHARE,
)
from schrodinger_tbc.problems.analysis.problem import Analysis

TRIAL_SHARE = SPACE_SHARE + BOUNDARY_SHARE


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

    def choice(self, resolution: Resolution, kind: type[Propagator], goal: float) -> Choice:
        """With the settings in time for what the trial will leave of the goal."""
        in_time = Goal((1 - TRIAL_SHARE) * goal, self.limits.rough_seconds)
        systems = resolution.system, resolution.with_more_points
        guess = kind.first_guess(self.analysis, *systems, self.request, in_time)
        return Choice(resolution, guess.shortened(resolution.step_factor))

    def first_choice(self) -> Choice:
        """The cheapest propagator's guess, for the tightest goal that the limits allow."""
        kinds = [kind for kind in PROPAGATORS if kind.accepts(self.analysis)]
        for goal in islice(ever_looser(self.known.goal(self.tolerance), 1), 0, None, 4):
            guesses = [
                self.choice(first_guess(self.analysis, kind.mesh, goal, self.limits), kind, goal)
                for kind in kinds
            ]
            guesses.sort(key=lambda guess: guess.cost.seconds)
            if allowed := [guess for guess in guesses if not self.limits.passed_by(guess)]:
                return allowed[0]
            self.cause = self.limits.passed_by(guesses[0])
        return self.quickest(guesses[0])

    def quickest(self, choice: Choice) -> Choice:
        """When not even one digit is to be expected, it is better to say so soon."""
        self.limits = replace(self.limits, seconds=min(self.limits.seconds, LONG_SECONDS / 2))
        resolution, kind = choice.resolution, type(choice.propagator)
        while self.limits.passed_by(choice) and max(resolution.points) > MIN_POINTS:
            fewer = np.divide(resolution.points, SMOOTH_RATIO)
            resolution = resolution.with_points(fewer, resolution.points)
            choice = self.choice(resolution, kind, 1)
        if not self.limits.passed_by(choice):
            return choice
        self.cause = Cause.STEPS
        return Choice(resolution, choice.propagator.cheapest())

    def settle(self, choice: Choice, progress: Progress) -> Trial:
        """The trial of the first resolution that meets its share, or of the best one allowed."""
        before, attempts = Outcome(), self.limits.attempts
        for attempt in range(1, attempts + 1):
            progress.expect(choice.cost.seconds)
            trial = Trial(*choice, self.known)
            checks = trial.run(progress)
            try:
                t = follow(checks, partial(self.misses, trial) if trial.may_stop_early else None)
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
        return trial

    def misses(self, trial: Trial) -> bool:
        estimate = trial.estimate
        return estimate.reducible > TRIAL_SHARE * estimate.goal(self.tolerance)

    def next_choice(self, trial: Trial, is_rounding: bool) -> Choice | None:
        """The refinement that the trial asks for, or the largest part of it that is allowed."""
        estimate, resolution = trial.estimate, trial.resolution
        if not self.misses(trial) or self.cause is Cause.STEPS:
            return None
        if is_rounding:
            self.cause = Cause.ROUNDING
            return None
        goal = next_goal(resolution, estimate, estimate.goal(self.tolerance))
        for aim in ever_looser(goal, estimate.reducible):
            finer = refined(resolution, estimate, aim, self.limits.points)
            if finer.points == resolution.points and estimate[Part.SPACE] > SPACE_SHARE * aim:
                self.cause = Cause.POINTS
                continue
            choice = self.choice(finer, type(trial.propagator), aim)
            if not (cause := self.limits.passed_by(choice)):
                return choice
            self.cause = cause
        return None

    def with_shorter_steps(self, trial: Trial, factor: float) -> Choice | None:
        """For another trial of the same resolution, if one is needed and allowed."""
        if factor == 1 or self.cause:
            return None
        resolution = replace(trial.resolution, step_factor=factor * trial.resolution.step_factor)
        choice = self.choice(resolution, type(trial.propagator), self.tolerance)
        return None if self.limits.passed_by(choice) else choice

    def after_collapse(self, choice: Choice) -> Choice | None:
        """A finer grid, as long as that is quick. A true collapse outruns every grid."""
        points = np.multiply(choice.resolution.points, ROUGH_RATIO)
        resolution = choice.resolution.with_points(points, self.limits.points)
        finer = self.choice(resolution, type(choice.propagator), self.tolerance)
        quick = replace(self.limits, seconds=min(self.limits.seconds, LONG_SECONDS))
        is_finer = resolution.points != choice.resolution.points
        return finer if is_finer and not quick.passed_by(finer) else None
