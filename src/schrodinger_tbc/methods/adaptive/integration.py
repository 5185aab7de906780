"""The whole run on a settled resolution, repeated until its error in time meets the goal."""

from functools import partial
from typing import NamedTuple

from schrodinger_tbc.methods.adaptive.attempts import Outcome, ever_looser, follow
from schrodinger_tbc.methods.adaptive.limits import Choice, Limits
from schrodinger_tbc.methods.adaptive.trial import check_times
from schrodinger_tbc.methods.contract import Progress, Request
from schrodinger_tbc.methods.control.loop import Cause, refine
from schrodinger_tbc.methods.observables.recording import Recording
from schrodinger_tbc.methods.propagators.protocol import Evolution


class WholeRun(NamedTuple):
    choice: Choice
    recording: Recording
    outcome: Outcome
    is_at_rounding: bool


def integrate(
    choice: Choice,
    goal: float,
    request: Request,
    limits: Limits,
    progress: Progress,
    run: Recording | None = None,
) -> tuple[Recording, Cause | None]:
    """Repeat the run until its error in time meets `goal`. Return it, and what stopped it if not.

    The trial's own `run` is the first attempt, if it made one.
    """

    def followed(choice: Choice, run: Recording, before: Outcome) -> WholeRun:
        t = follow((t for t, _ in run.pauses), partial(run.misses, goal))
        if not run.misses(goal):
            run.finish()  # Its series may still miss it.
        outcome = Outcome(run.evolution.error, t)
        return WholeRun(choice, run, outcome, outcome.is_rounding(before))

    def improved(last: WholeRun) -> WholeRun | Cause:
        if last.is_at_rounding:
            return Cause.ROUNDING
        if not (better := refinement(last.choice, last.recording.evolution, goal, limits)):
            return Cause.SECONDS
        last.recording.discard()
        return followed(better, started(better, request, progress), last.outcome)

    first = followed(choice, run or started(choice, request, progress), Outcome())
    attempts = limits.attempts
    found = refine(first, lambda each: each.outcome.error / goal, improved, attempts, attempts)
    return found.last.recording, found.cause


def started(choice: Choice, request: Request, progress: Progress) -> Recording:
    resolution, propagator = choice
    progress.expect(propagator.cost(resolution.system).seconds)
    pauses = check_times(resolution, propagator)
    return Recording(propagator, resolution.system, resolution.initial, request, progress, pauses)


def refinement(choice: Choice, evolution: Evolution, goal: float, limits: Limits) -> Choice | None:
    """The settings that the run asks for, or the best of them that are allowed."""
    for aim in ever_looser(goal, evolution.error):
        propagator = evolution.refined(aim)
        if propagator and not limits.passed_by(better := Choice(choice.resolution, propagator)):
            return better
    return None
