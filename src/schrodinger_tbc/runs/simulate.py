"""One run, from a posed problem to the contents of its file."""

from dataclasses import replace
from functools import partial
from pkgutil import resolve_name

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import warn, without_warnings
from schrodinger_tbc.files.netcdf import Record
from schrodinger_tbc.methods.catalogue import EXPONENTIAL, METHODS
from schrodinger_tbc.methods.contract import Request, Silent, Solver
from schrodinger_tbc.runs.posing import Posed
from schrodinger_tbc.runs.progress import shown
from schrodinger_tbc.runs.recording import run_record
from schrodinger_tbc.runs.timing import Forecast, conditions, timed
from schrodinger_tbc.runs.units.outward import in_user_units
from schrodinger_tbc.runs.units.scales import BeamScales
from schrodinger_tbc.space.limits import MAX_CHOSEN_POINTS

SEARCH_FACTOR = 2
"""A whole solve takes about so many times as long as its first choice."""
MAX_TURNS, REPEATED_SECONDS = 12, 3


def simulate(posed: Posed, show_progress: bool = False) -> Record:
    method = METHODS[posed.settings.method]
    # Loading may compile, which is no part of the solve's time.
    solver: Solver
    solver, *_ = map(resolve_name, method.modules)
    with shown(show_progress) as progress, conditions(posed.warnings, posed.scales) as attrs:
        with timed(attrs):
            request = stated_request(posed)
            if method is not EXPONENTIAL:  # Its cost depends on the problem, so it tells that.
                progress.expect(method.seconds(posed.settings.size))
            solution = solver(posed.problem, in_solver_units(request, posed), progress)
        record = run_record(posed, request, solution)
        if isinstance(posed.scales, BeamScales):
            from schrodinger_tbc.runs.units.paraxial import warn_of_wide_angles

            times = posed.solver_times(request.snapshots)
            warn_of_wide_angles(posed.problem, solution, times, posed.scales)
    record.attrs |= attrs
    return in_user_units(record, posed.scales) if posed.scales else record


def timed_often(posed: Posed) -> Record:
    """With the best times of several turns, as a single one varies by tens of per cent."""
    record = simulate(posed)
    turns = [record.attrs]
    with without_warnings():
        while len(turns) < MAX_TURNS and sum(t["cpu_seconds"] for t in turns) < REPEATED_SECONDS:
            turns.append(simulate(posed).attrs)
    record.attrs |= {name: min(t[name] for t in turns) for name in ("solve_seconds", "cpu_seconds")}
    return record


def forecast(posed: Posed) -> Forecast:
    """For a run to a tolerance. It refuses the input that the run would."""
    from schrodinger_tbc.methods.solver import prepared, solve

    request = request_of(posed)
    with conditions([], posed.scales):
        first = prepared(posed.problem, request, Silent()).first
    return Forecast(SEARCH_FACTOR * first.cost.seconds, partial(solve, posed.problem, request))


def request_of(posed: Posed) -> Request:
    return in_solver_units(stated_request(posed), posed)


def in_solver_units(request: Request, posed: Posed) -> Request:
    times, snapshots = map(posed.solver_times, (request.times, request.snapshots))
    return replace(request, times=times, snapshots=snapshots)


def stated_request(posed: Posed) -> Request:
    """Its times are in the user's units."""
    settings, method = posed.settings, METHODS[posed.settings.method]
    times = np.linspace(0, settings.t_max, settings.nt)
    chosen = (MAX_CHOSEN_POINTS[settings.dimensions],) * settings.dimensions
    return Request(
        method,
        times,
        snapshot_times(posed, times),
        settings.points or chosen if settings.goal else settings.most_points,
        settings.goal,
        settings.pade_order,
        settings.pade_scale or method.default_scale,
        settings.layer_points,
        is_level=settings.outside == "level",
        questions=posed.questions,
    )


def snapshot_times(posed: Posed, times: Real) -> Real:
    """With a tolerance they are as asked for, and otherwise those of the nearest levels."""
    settings, t_max = posed.settings, times[-1]
    asked = np.array(settings.snapshots, float)
    asked = np.unique(np.where(asked > t_max * (1 - 1e-12), t_max, asked))
    if not settings.goal:
        nearest = np.unique(times[np.rint(asked / settings.dt).astype(int)])
        if len(nearest) < len(np.unique((asked / t_max).round(12))):
            warn(
                f"the {len(asked)} snapshots fall on only {len(nearest)} time levels, which are "
                f"{settings.dt:.3g} apart. Raise --nt, or give --tolerance for the exact times"
            )
        asked = nearest
    # Without an exact solution to compare with, the field itself is the result.
    needs_last = (
        not posed.problem.exact or settings.wavenumbers or (settings.samples and not len(asked))
    )
    return np.union1d(asked, [t_max] if needs_last else [])
