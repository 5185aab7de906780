"""A study's summary, gathered from its runs one at a time."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from itertools import product

import numpy as np

from schrodinger_tbc.files.netcdf import Record, Variable, stamp
from schrodinger_tbc.methods.catalogue import CAP, OWN
from schrodinger_tbc.runs.comparison.task import compared_levels
from schrodinger_tbc.study import jobs
from schrodinger_tbc.study.collection import FAILURE, read_jobs, warnings_of
from schrodinger_tbc.study.comparison.slopes import Fit, fit_slope
from schrodinger_tbc.study.config import Study

CURVE = "method_name", "profile", "speed"
WARNED = "its runs have warnings"
HIDDEN = "errors within the reference's own are left out"
SPLITTING_ORDER = 2
Runs = Iterator[tuple[jobs.Job, Record]]
FIT_NAMES = {
    "slope": "slope of log(max_error) against log(dt) on the straight part",
    "nt_first": "first nt of the fitted window",
    "nt_last": "last nt of the fitted window",
    "floor": "error at which the curve levels off",
    "note": "remark on the fit, or why there is none",
}


def summarise(study: Study) -> Record:
    nt = np.array(study.convergence.nt)
    orders = [study.method(method).order or np.nan for method in study.methods]
    variables = {
        "method_name": Variable(CURVE[:1], study.methods, "method"),
        "profile": Variable(CURVE[1:2], study.profiles, "initial profile"),
        "speed": Variable(CURVE[2:], np.array(study.speeds), "speed of the packets"),
        "nt": Variable(("nt",), nt, "number of time levels"),
        "dt": Variable(("nt",), study.t_max / (nt - 1), "time step"),
        "time": Variable(("time",), np.linspace(0, study.t_max, study.evolution.nt), "time"),
        "order": Variable(CURVE[:1], np.array(orders, float), "order of the time scheme"),
    }
    all_jobs, said = jobs.Jobs(study), dict[str, list[str]]()
    variables |= grid_results(study, noting(all_jobs.grid, said))
    variables |= sweep_results(study, noting(all_jobs.sweeps, said))
    variables |= reflections(study, noting(all_jobs.reflections, said))
    variables |= references(study, variables["max_error"].data, noting(all_jobs.references, said))
    variables |= fits(study, variables, said)
    variables |= warning_list(study, said)
    settings = {name: getattr(study, name) for name in ("t_max", "pade_order", "points", "domain")}
    config = {"name": study.name, "config": study.model_dump_json()}
    return Record(variables, stamp("summary") | settings | config, ("dt",))


def noting(listed: list[jobs.Job], said: dict[str, list[str]]) -> Runs:
    for job, run in read_jobs(listed):
        if reason := run.attrs.get(FAILURE):
            said[job.path] = [f"it failed: {reason}"]
        else:
            said[job.path] = warnings_of(run)
            yield job, run


def warning_list(study: Study, said: dict[str, list[str]]) -> dict[str, Variable]:
    start = len(jobs.folder(study)) + 1
    if not (pairs := [(path[start:], text) for path, texts in said.items() for text in texts]):
        return {}
    paths, texts = zip(*pairs, strict=True)
    return {
        "warned_run": Variable(("warning",), list(paths), "file of a run that has a warning"),
        "warning_text": Variable(("warning",), list(texts), "what the solver warned of"),
    }


def grid_results(study: Study, runs: Runs) -> dict[str, Variable]:
    levels = study.convergence.nt
    shape = len(study.methods), len(study.profiles), len(study.speeds), len(levels)
    error, seconds, cpu_seconds = np.full((3, *shape), np.nan)
    evolution = np.full((*error.shape[:3], study.evolution.nt), np.nan)
    energy = np.full(evolution.shape[1:], np.nan)
    for job, run in runs:
        (method, profile, speed), nt = job.cell, job.options["nt"]
        case = study.profiles.index(profile), study.speeds.index(speed)
        curve = study.methods.index(method), *case
        if nt in levels:
            cell = *curve, levels.index(nt)
            error[cell], seconds[cell] = run["max_error"], run.attrs["solve_seconds"]
            cpu_seconds[cell] = processor_seconds(run)
        if nt == study.evolution.nt:
            evolution[curve] = run["error"]
            # Even points integrate it less well than LGL points do.
            if job.method.family not in (CAP, OWN) or np.isnan(energy[case]).all():
                energy[case] = run["energy_exact"]
    cells = *CURVE, "nt"
    return {
        "max_error": Variable(cells, error, "largest relative L2 error over time"),
        "solve_seconds": Variable(cells, seconds, "time for set-up and stepping", "s"),
        "cpu_seconds": Variable(cells, cpu_seconds, "processor time for the same", "s"),
        "evolution_error": Variable((*CURVE, "time"), evolution, "relative L2 error"),
        "energy_exact": Variable((*CURVE[1:], "time"), energy, "energy of the exact solution"),
    }


def processor_seconds(run: Record) -> float:
    """Release 1 recorded only the time on the clock."""
    return run.attrs.get("cpu_seconds", run.attrs["solve_seconds"])


def reflections(study: Study, runs: Runs) -> dict[str, Variable]:
    levels = np.array(compared_levels(study.evolution.nt))
    gaps = np.full(
        (len(study.methods), len(study.profiles), len(study.speeds), len(levels)), np.nan
    )
    for job, run in runs:
        method, profile, speed = job.cell
        if profile in study.profiles and speed in study.speeds:
            case = study.profiles.index(profile), study.speeds.index(speed)
            gaps[study.methods.index(method), *case] = run["reflection"]
    if np.isnan(gaps).all():
        return {}
    time = ("reflection_time",)
    meaning = "relative L2 gap to the same scheme with an exact boundary"
    return {
        "reflection_time": Variable(time, levels * study.t_max / levels[-1], "time"),
        "reflection": Variable((*CURVE, *time), gaps, meaning),
    }


def references(study: Study, error: np.ndarray, runs: Runs) -> dict[str, Variable]:
    if not (found := {job.cell[1:]: run["error_estimate"] for job, run in runs}):
        return {}
    own = np.array([[found.get((p, c), 0.0) for c in study.speeds] for p in study.profiles])
    is_hidden = (error <= own[..., None]).astype(np.int8)
    return {
        "reference_error": Variable(CURVE[1:], own, "estimated error of the right answer"),
        "within_reference_error": Variable(
            (*CURVE, "nt"), is_hidden, "1 if max_error is not above that"
        ),
    }


def order_of(study: Study, method: str, profile: str) -> float:
    """Return the order in time. It is inf where a method is exact, and NaN if it is not known."""
    if (order := study.method(method).order) or method in study.custom_methods:
        return order or np.nan
    problem = study.problem(profile)
    return SPLITTING_ORDER if problem and problem.potential else np.inf


def fits(
    study: Study, results: dict[str, Variable], said: dict[str, list[str]]
) -> dict[str, Variable]:
    error, hidden = results["max_error"].data, results.get("within_reference_error")
    is_hidden = hidden.data > 0 if hidden else np.zeros(error.shape, bool)
    orders = np.array([[order_of(study, m, p) for p in study.profiles] for m in study.methods])

    def fit(curve: tuple[int, ...]) -> Fit:
        case = study.methods[curve[0]], study.profiles[curve[1]], study.speeds[curve[2]]
        known = np.where(is_hidden[curve], np.nan, error[curve])
        found = Fit(floor=known.max(), note="exact in time, so there is no slope")
        if orders[curve[:2]] != np.inf:
            found = fit_slope(np.array(study.convergence.nt, float), known)
        paths = (jobs.grid_job(study, *case, nt).path for nt in study.convergence.nt)
        notes = (
            found.note,
            HIDDEN * bool(is_hidden[curve].any()),
            WARNED * any(map(said.get, paths)),
        )
        return replace(found, note="; ".join(filter(None, notes)))

    rows = [asdict(fit(curve)) for curve in np.ndindex(error.shape[:3])]
    meaning = "order in time on a profile, which is inf for a method that is exact there"
    return {"expected_order": Variable(CURVE[:2], orders, meaning)} | {
        name: Variable(CURVE, np.reshape([row[name] for row in rows], error.shape[:3]), long_name)
        for name, long_name in FIT_NAMES.items()
    }


def sweep_results(study: Study, runs: Runs) -> dict[str, Variable]:
    numbers = {job.path: (run["max_error"], processor_seconds(run)) for job, run in runs}

    def table(sweeps: Iterable[str], values: list[int]) -> np.ndarray:
        """On (error or time, sweep, profile, speed, value)."""
        cells = product(sweeps, study.profiles, study.speeds, values)
        found = [numbers[jobs.sweep_job(study, p, c, s, v).path] for s, p, c, v in cells]
        return np.reshape(np.transpose(found), (2, -1, *case_shape, len(values)))

    variables: dict[str, Variable] = {}
    case_shape, meaning = (len(study.profiles), len(study.speeds)), "max_error of TBC-NP-EXP"
    if orders := study.sweeps.pade_order:
        dims = "scaling", *CURVE[1:], "sweep_order"
        variables |= {
            "scaling": Variable(dims[:1], list(jobs.SCALINGS), "Pade scale: 1 or automatic"),
            "sweep_order": Variable(dims[-1:], np.array(orders), "Pade order"),
            "pade_error": Variable(dims, table(jobs.SCALINGS, orders)[0], meaning),
        }
    if counts := study.sweeps.points:
        errors = table(["points"], counts)[0, 0]
        variables |= {
            "sweep_points": Variable(("sweep_points",), np.array(counts), "LGL points per axis"),
            "points_error": Variable((*CURVE[1:], "sweep_points"), errors, meaning),
        }
    if extras := study.sweeps.extra_unknowns:
        dims = "boundary", *CURVE[1:], "extra_unknowns"
        errors, seconds = table(jobs.BOUNDARY_SWEEPS, extras)
        variables |= {
            "boundary": Variable(dims[:1], list(jobs.BOUNDARY_SWEEPS), "Pade scale, or absorber"),
            "extra_unknowns": Variable(dims[-1:], np.array(extras), "extra unknowns on each side"),
            "boundary_error": Variable(dims, errors, "largest relative L2 error over time"),
            "boundary_seconds": Variable(dims, seconds, "processor time of the solve", "s"),
        }
    return variables
