"""A study's summary, gathered from its runs one at a time."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from itertools import product

import numpy as np

from schrodinger_tbc.files.netcdf import Record, Variable, stamp
from schrodinger_tbc.methods.catalogue import CAP, METHODS
from schrodinger_tbc.study import jobs
from schrodinger_tbc.study.collection import read_jobs, warnings_of
from schrodinger_tbc.study.comparison.slopes import Fit, fit_slope
from schrodinger_tbc.study.config import Study

CURVE = "method_name", "profile", "speed"
WARNED = "its runs have warnings"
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
    orders = [METHODS[method].order or np.nan for method in study.methods]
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
    variables |= fits(study, variables["max_error"].data, said)
    variables |= warning_list(study, said)
    settings = {name: getattr(study, name) for name in ("t_max", "pade_order", "points", "domain")}
    config = {"name": study.name, "config": study.model_dump_json()}
    return Record(variables, stamp("summary") | settings | config, ("dt",))


def noting(listed: list[jobs.Job], said: dict[str, list[str]]) -> Runs:
    for job, run in read_jobs(listed):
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
        method, profile, speed, nt = (job.options[k] for k in ("method", "profile", "speed", "nt"))
        case = study.profiles.index(profile), study.speeds.index(speed)
        curve = study.methods.index(method), *case
        if nt in levels:
            cell = *curve, levels.index(nt)
            error[cell], seconds[cell] = run["max_error"], run.attrs["solve_seconds"]
            cpu_seconds[cell] = processor_seconds(run)
        if nt == study.evolution.nt:
            evolution[curve] = run["error"]
            # Even points integrate it less well than LGL points do.
            if job.method.family is not CAP or np.isnan(energy[case]).all():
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


def fits(study: Study, error: np.ndarray, said: dict[str, list[str]]) -> dict[str, Variable]:
    def fit(curve: tuple[int, ...]) -> Fit:
        case = study.methods[curve[0]], study.profiles[curve[1]], study.speeds[curve[2]]
        found = Fit(floor=error[curve].max(), note="exact in time, so there is no slope")
        if METHODS[case[0]].order:
            found = fit_slope(np.array(study.convergence.nt, float), error[curve])
        if any(said.get(jobs.grid_job(study, *case, nt).path) for nt in study.convergence.nt):
            return replace(found, note="; ".join(filter(None, [found.note, WARNED])))
        return found

    rows = [asdict(fit(curve)) for curve in np.ndindex(error.shape[:3])]
    return {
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
