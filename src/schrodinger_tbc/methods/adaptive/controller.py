"""A solve to a tolerance: settle the resolution by cheap trials, integrate, and own up."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from schrodinger_tbc.errors import missed_tolerance, warn
from schrodinger_tbc.methods.adaptive.aperture import Aperture
from schrodinger_tbc.methods.adaptive.estimate import IRREDUCIBLE, Estimate, Part
from schrodinger_tbc.methods.adaptive.integration import integrate
from schrodinger_tbc.methods.adaptive.levelling import warn_of_ignored_terms, warn_of_levelling
from schrodinger_tbc.methods.adaptive.limits import Choice, Limits
from schrodinger_tbc.methods.adaptive.planning import Plan, Planner
from schrodinger_tbc.methods.adaptive.search import settle
from schrodinger_tbc.methods.adaptive.trial import TRIAL_SHARE, Trial
from schrodinger_tbc.methods.contract import Progress, Request, Solution
from schrodinger_tbc.methods.control.loop import Cause
from schrodinger_tbc.methods.observables.questions import detected
from schrodinger_tbc.methods.observables.recording import Recording
from schrodinger_tbc.parameters import ANALYSIS_SHARE, LONG_SECONDS, MEASURING_SHARE, SMOOTH_SAFETY
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.checks import check_vanishes, check_vanishes_in_walls, room_for
from schrodinger_tbc.problems.problem import Problem


def analysis_for(problem: Problem, request: Request) -> Analysis:
    assert request.tolerance
    first_snapshot = float(request.snapshots[request.snapshots > 0].min(initial=problem.t_max))
    energies = request.energies.values.real
    return Analysis.of(problem, ANALYSIS_SHARE * request.tolerance, first_snapshot, energies)


def input_flaws(analysis: Analysis) -> dict[Part, float]:
    """It refuses an initial field that does not vanish where it must."""
    initial, (in_walls, peak_in_walls) = analysis.initial, analysis.in_walls
    check_vanishes(analysis.problem, initial.axes, initial.peak, np.inf, analysis.negligible)
    check_vanishes_in_walls(peak_in_walls, noticeable=np.inf)
    resampled = Part.FIELD_MODES if analysis.problem.initial.has_modes else Part.FIELD_SAMPLES
    return {
        Part.CUT_OFF: initial.cut_off(),
        resampled: initial.resampling_loss(),
        Part.IN_WALLS: SMOOTH_SAFETY * in_walls,
    }


class Controller:
    def __init__(
        self, problem: Problem, request: Request, progress: Progress, limits: Limits | None = None
    ) -> None:
        """It refuses bad input, and makes its first choice, without solving anything."""
        assert request.tolerance
        self.request, self.tolerance, self.progress = request, request.tolerance, progress
        analysis = analysis_for(problem, request)
        flaws = input_flaws(analysis)
        flaws[Part.UNEVEN_OUTSIDE] = sum(detector.flaw for detector in request.detectors)
        # This much is kept free, until the run shows what it is.
        flaws[Part.MEASURING] = MEASURING_SHARE * self.tolerance * bool(request.observers)
        self.aperture = Aperture.of(analysis, self.tolerance)
        if self.aperture:
            flaws |= self.aperture.flaws
            analysis = analysis_for(replace(problem, initial=self.aperture.field), request)
        known = Estimate(flaws | {Part.THIN_DETAIL: analysis.thin_effect})
        self.analysis = analysis.neglecting(ANALYSIS_SHARE * known.goal(self.tolerance))
        self.planner = Planner(self.analysis, request, known, limits or Limits.of(request))
        self.plan, self.seconds = self.planner.first_guess()
        self.first = self.plan.choice
        self.amplitudes = np.zeros(2 * problem.dimensions)
        """The relative size of the waves that the solve has found at each side."""

    def solve(self) -> Solution:
        trial, plan = settle(self.planner, self.plan, self.progress)
        run, cause = self.whole_run(trial, plan.limits)
        # The run may show that the trial's steps were too long for it to stand for the true one.
        if again := self.planner.with_shorter_steps(plan, run.evolution.step_factor()):
            trial, plan = settle(self.planner, again, self.progress)
            if trial.resolution is not again.choice.resolution:
                run.discard()
                run, cause = self.whole_run(trial, plan.limits)
        solution = self.concluded(trial, plan, run, cause)
        solution.findings |= detected(self.analysis.problem, self.request, solution, run.traces)
        assert solution.series.outflow is not None
        left = abs(solution.series.outflow).max(axis=1) ** 0.5
        self.amplitudes = np.maximum(left, trial.at_sides) * (plan.cause is not Cause.STEPS)
        if not self.request.is_level:
            warn_of_levelling(
                self.analysis, self.request, solution, self.amplitudes, self.solve_both
            )
            warn_of_ignored_terms(self.analysis.problem, self.tolerance, solution, self.amplitudes)
        if self.aperture:
            self.aperture.restore(solution, self.analysis, self.request)
        return solution

    def solve_both(
        self, problem: Problem, other: Problem, request: Request
    ) -> tuple[Solution, Solution]:
        """Solve two problems on the first's first guess, in about this problem's time."""
        seconds = max(self.first.cost.seconds, LONG_SECONDS / 2)
        limits = replace(Limits.of(request), seconds=min(seconds, self.plan.limits.seconds))
        resolution, propagator = Controller(problem, request, self.progress, limits).first
        first, second = (
            Recording(propagator, system, resolution.initial, request, self.progress).finish()
            for system in (resolution.system, resolution.system_for(other))
        )
        return first, second

    def whole_run(self, trial: Trial, limits: Limits) -> tuple[Recording, Cause | None]:
        """Make the run, to what the trial leaves of the goal and not far below its error."""
        estimate, kind = trial.estimate, type(trial.propagator)
        spent = estimate[Part.SPACE] + estimate[Part.BOUNDARY]
        goal = max(estimate.goal(self.tolerance) - spent, spent / 4)
        choice = self.planner.choice(trial.resolution, kind, goal / (1 - TRIAL_SHARE))
        if trial.recording or limits.passed_by(choice):
            choice = Choice(trial.resolution, trial.propagator)
        run, cause = integrate(choice, goal, self.request, limits, self.progress, trial.recording)
        run.finish()
        return run, cause

    def concluded(self, trial: Trial, plan: Plan, run: Recording, cause: Cause | None) -> Solution:
        # Steps that were made long for their number resolve nothing, whatever their changes are.
        time = max(run.evolution.error, 1.0 if plan.cause is Cause.STEPS else 0.0)
        measured = {Part.TIME: time, Part.MEASURING: run.measuring_error}
        measured[Part.NONLINEAR_OUTSIDE] = trial.fourier_error
        estimate, solution = Estimate(trial.estimate.parts | measured), run.finish()
        # Without gain the true norm is at most 1, which bounds the error.
        bound = 1 + max(float(solution.series.energy.max()), 1) ** 0.5
        solution.errors = estimate.reported(math.inf if self.analysis.amplifies else bound)
        orders = np.array([axis.order for axis in run.system.axes])
        solution.chosen |= {"pade_order": orders, "pade_scale": "band"}
        if (total := sum(solution.errors.values())) > self.tolerance:
            reason = self.reason(trial, plan, estimate, cause)
            warn(missed_tolerance(self.tolerance, "the error", total, reason))
        return solution

    def reason(self, trial: Trial, plan: Plan, estimate: Estimate, time_cause: Cause | None) -> str:
        """Return why the largest part of the error could not be lowered."""
        cause = plan.cause
        explain = partial(plan.limits.explain, max_points=trial.resolution.max_points)
        if cause is Cause.STEPS:
            return explain(cause)
        reasons = {reason: estimate[part] for part, reason in IRREDUCIBLE.items()}
        initial, negligible = self.analysis.initial, ANALYSIS_SHARE * self.tolerance
        wider = room_for(self.analysis.problem, initial.axes, initial.peak * negligible)
        reasons[IRREDUCIBLE[Part.CUT_OFF] + wider] = reasons.pop(IRREDUCIBLE[Part.CUT_OFF])
        if time_cause:
            is_own = time_cause is Cause.SECONDS
            reasons[trial.propagator.limit if is_own else explain(time_cause)] = estimate[Part.TIME]
        if cause:
            lead = "sharp edges converge slowly, and " if trial.resolution.rough_axes else ""
            reasons[lead + explain(cause)] = estimate[Part.SPACE] + estimate[Part.BOUNDARY]
        return max(reasons, key=reasons.__getitem__)
