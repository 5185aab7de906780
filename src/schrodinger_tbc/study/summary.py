"""A study's summary, gathered from its runs one at a time."""

from dataclasses import asdict
from pathlib import Path

import numpy as np

from schrodinger_tbc.errors import InputError
from schrodinger_tbc.files.netcdf import Record, Variable, stamp
from schrodinger_tbc.methods.catalogue import METHODS
from schrodinger_tbc.runs.run_file import read_run
from schrodinger_tbc.study import jobs
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.slopes import Fit, fit_slope

CURVE = "method_name", "profile", "speed"
FIT_NAMES = {
    "slope": "slope of log(max_error) against log(dt) on the straight part",
    "nt_first": "first nt of the fitted window",
    "nt_last": "last nt of the fitted window",
    "floor": "error at which the curve levels off",
    "note": "remark on the fit, or why there is none",
}


def read_job(study: Study, job: jobs.Job) -> Record:
    """A job's file, refused if it holds some other run."""
    expected = {name: getattr(job, name) for name in ("method", "profile", "speed", "nt", "points")}
    expected |= {"t_max": study.t_max, "domain": np.ravel(study.domain)}
    method = METHODS[job.method]
    if method.family.uses_pade:
        expected["pade_order"] = job.pade_order
        if (scale := job.pade_scale or method.default_scale) != "auto":
            expected["pade_scale"] = scale
    if job.snapshots:
        expected["snapshots"] = job.snapshots
    try:
        run = read_run(Path(job.path))
        for name, value in expected.items():
            if not np.array_equal(np.ravel(found := run.attrs.get(name, "none")), np.ravel(value)):
                raise InputError(f"{job.path} is another run: its {name} is {found}, not {value}")
        if "error" not in run.variables:
            raise InputError(f"{job.path} is another run: it has no exact solution")
    except InputError as error:
        raise InputError(f"{error}. Remove it, and the next run solves it again") from None
    return run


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
    variables |= grid_results(study)
    variables |= fits(study, variables["max_error"].data)
    variables |= sweep_results(study)
    settings = {"t_max": study.t_max, "pade_order": study.pade_order}
    shape = {"points": np.array(study.points), "domain": np.ravel(study.domain)}
    config = {"name": study.name, "config": study.model_dump_json()}
    return Record(variables, stamp("summary") | settings | shape | config, ("dt",))


def grid_results(study: Study) -> dict[str, Variable]:
    curves, levels = (
        (len(study.methods), len(study.profiles), len(study.speeds)),
        study.convergence.nt,
    )
    error, seconds = np.full((2, *curves, len(levels)), np.nan)
    evolution = np.full((*curves, study.evolution.nt), np.nan)
    energy = np.full(evolution.shape[1:], np.nan)
    for job in jobs.grid_jobs(study):
        run = read_job(study, job)
        case = study.profiles.index(job.profile), study.speeds.index(job.speed)
        curve = study.methods.index(job.method), *case
        if job.nt in levels:
            cell = *curve, levels.index(job.nt)
            error[cell], seconds[cell] = run["max_error"], run.attrs["solve_seconds"]
        if job.nt == study.evolution.nt:
            evolution[curve], energy[case] = run["error"], run["energy_exact"]
    return {
        "max_error": Variable((*CURVE, "nt"), error, "largest relative L2 error over time"),
        "solve_seconds": Variable((*CURVE, "nt"), seconds, "time for set-up and stepping", "s"),
        "evolution_error": Variable((*CURVE, "time"), evolution, "relative L2 error"),
        "energy_exact": Variable((*CURVE[1:], "time"), energy, "energy of the exact solution"),
    }


def fits(study: Study, error: np.ndarray) -> dict[str, Variable]:
    def fit(curve: tuple[int, ...]) -> Fit:
        if METHODS[study.methods[curve[0]]].scheme:
            return fit_slope(np.array(study.convergence.nt, float), error[curve])
        return Fit(floor=error[curve].max(), note="exact in time, so there is no slope")

    rows = [asdict(fit(curve)) for curve in np.ndindex(error.shape[:3])]
    return {
        name: Variable(CURVE, np.reshape([row[name] for row in rows], error.shape[:3]), long_name)
        for name, long_name in FIT_NAMES.items()
    }


def sweep_results(study: Study) -> dict[str, Variable]:
    def errors(sweep: str, values: list[int]) -> np.ndarray:
        result = np.empty((len(study.profiles), len(study.speeds), len(values)))
        for p, s, v in np.ndindex(result.shape):
            job = jobs.sweep_job(study, study.profiles[p], study.speeds[s], sweep, values[v])
            result[p, s, v] = read_job(study, job)["max_error"]
        return result

    variables: dict[str, Variable] = {}
    meaning = "max_error of TBC-NP-EXP"
    if orders := study.sweeps.pade_order:
        by_scaling = np.array([errors(scaling, orders) for scaling in jobs.SCALINGS])
        variables |= {
            "scaling": Variable(("scaling",), list(jobs.SCALINGS), "Pade scale: 1 or automatic"),
            "sweep_order": Variable(("sweep_order",), np.array(orders), "Pade order"),
            "pade_error": Variable(("scaling", *CURVE[1:], "sweep_order"), by_scaling, meaning),
        }
    if counts := study.sweeps.points:
        variables |= {
            "sweep_points": Variable(("sweep_points",), np.array(counts), "LGL points per axis"),
            "points_error": Variable(
                (*CURVE[1:], "sweep_points"), errors("points", counts), meaning
            ),
        }
    return variables
