"""The whole run on a settled resolution, repeated until its error in time meets the goal."""

from functools import partial

from schrodinger_tbc.methods.adaptive.attempts import Outcome, ever_looser, follow
from schrodinger_tbc.methods.adaptive.limits import Choice, Limits
from schrodinger_tbc.methods.adaptive.trial import check_times
from schrodinger_tbc.methods.contract import Progress, Request
from schrodinger_tbc.methods.control.loop import Cause
from schrodinger_tbc.methods.observables.recording import Recording
from schrodinger_tbc.methods.propagators.protocol import Evolution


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
    before, attempt = Outcome(), 1
    while True:
        run = run or started(choice, request, progress)
        t = follow((t for t, _ in run.pauses), partial(run.misses, goal))
        if not run.misses(goal):
            run.finish()
        if not run.misses(goal):  # Nor do its series.
            return run, None

        outcome = Outcome(run.evolution.error, t)
        if outcome.is_rounding(before):
            return run, Cause.ROUNDING
        better = refinement(choice, run.evolution, goal, limits)
        if not better or attempt == limits.attempts:
            return run, Cause.ATTEMPTS if better else Cause.SECONDS
        choice, before, attempt = better, outcome, attempt + 1
        run.discard()
        run = None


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
