"""A scan's runs, gathered into one dataset."""

import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

import numpy as np

from schrodinger_tbc.files.netcdf import Record, Variable, stamp
from schrodinger_tbc.problems.edges import side_names, wavenumber_names
from schrodinger_tbc.runs.mode_settings import ModeSettings
from schrodinger_tbc.runs.questions import ANSWERS
from schrodinger_tbc.runs.run_file import (
    BEAM_VARIABLES,
    ENERGY,
    ESTIMATE,
    MODE,
    MODE_VARIABLES,
    OUTFLOW,
    THRESHOLD,
    TIME,
    WIDTH_ERROR,
    read_run,
)
from schrodinger_tbc.runs.scatter_settings import SCATTERING_RESULTS, ScatterSettings
from schrodinger_tbc.runs.settings import RunSettings
from schrodinger_tbc.study.collection import FAILURE, read_jobs
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.jobs import Job, scan_jobs
from schrodinger_tbc.study.scans.settings import Scan, failures_name

REMEMBERED_RUNS = 32


class Gathered:
    """Variables whose first index is the point. Those of a point that failed stay NaN."""

    def __init__(self, scan: Scan, jobs: list[Job]) -> None:
        self.scan, self.jobs = scan, jobs
        self.coordinates: dict[str, Variable] = {}
        self.results: dict[str, Variable] = {}
        self.units: dict[str, str] = {}
        """The attributes that name them."""
        self.failures = failures_name(scan.parameters)
        self.declare("solve_seconds", (), "time for the search and the run", "s")
        texts = {
            "warnings": "what the solver warned of, one to a line",
            self.failures: "why the solve failed, if it did",
        }
        for name, meaning in texts.items():
            self.results[name] = Variable((), np.full(len(jobs), "", object), meaning)

    def declare(self, name: str, dims: tuple[str, ...], meaning: str, units: str = "1") -> None:
        shape = [len(self.coordinates[dim].data) for dim in dims]
        self.results[name] = Variable(
            dims, np.full((len(self.jobs), *shape), np.nan), meaning, units
        )

    def store(self, name: str, point: int, result: Variable) -> None:
        """A result that is shorter at one point than at another ends in NaN there."""
        shape = np.shape(result.data)
        if name not in self.results:
            self.results[name] = result._replace(data=np.full((len(self.jobs), *shape), np.nan))
        held = self.results[name].data
        if any(more := np.subtract(shape, held.shape[1:]).clip(min=0)):
            held = np.pad(held, [(0, n) for n in (0, *more)], constant_values=np.nan)
        held[point, *map(slice, shape)] = result.data
        self.results[name] = result._replace(data=held)

    def store_with_coordinates(self, name: str, point: int, result: Variable, run: Record) -> None:
        """Coordinates that vary from point to point become results of their own."""
        self.store(name, point, result)
        settings = {"E": "energies"} | dict.fromkeys(wavenumber_names(3), "wavenumbers")
        for dim in result.dims:
            if settings.get(dim) in self.scan.varying:
                self.store(f"{dim}_values", point, run.variables[dim])
            else:
                self.coordinates[dim] = run.variables[dim]

    def runs(self) -> Iterator[tuple[int, Record]]:
        """Those that did not fail, with their points. It notes the attributes of all."""
        points = {job.path: point for point, job in enumerate(self.jobs)}
        for job, run in read_jobs(self.jobs):
            point = points[job.path]
            self.results[self.failures].data[point] = run.attrs.get(FAILURE, "")
            if FAILURE not in run.attrs:
                for name in ("solve_seconds", "warnings"):
                    self.results[name].data[point] = run.attrs.get(name, "")
                self.units = {key: run.attrs[key] for key in run.attrs if key.endswith("_unit")}
                yield point, run

    def variables(self) -> dict[str, Variable]:
        # With units, a parameter has whichever its place in a formula gives it.
        unit, variables = "" if self.units else "1", {}
        axes = {stored_name(dim): axis for dim, axis in self.scan.axes_of_grid.items()}
        for dim, axis in axes.items():
            for name in axis[0]:
                values = np.array([point[name] for point in axis])
                variables[stored_name(name)] = Variable((dim,), values, stored_name(name), unit)
        for name, result in self.results.items():
            data = result.data.reshape((*map(len, axes.values()), *result.data.shape[1:]))
            variables[name] = result._replace(dims=(*axes, *result.dims), data=data)
        return variables | self.coordinates


def stored_name(name: str) -> str:
    """NetCDF stores every name in this form."""
    return unicodedata.normalize("NFC", name)


def gather(study: Study, name: str) -> Record:
    scan = study.scans[name]
    gathered, settings = Gathered(scan, scan_jobs(study, name)), scan.typical
    if isinstance(settings, ModeSettings):
        gather_modes(gathered, settings)
    elif isinstance(settings, ScatterSettings):
        gather_scattering(gathered, settings)
    else:
        gather_runs(gathered, settings)
    attrs = {"name": name, "tolerance": settings.tolerance, "config": scan.model_dump_json()}
    if "tolerance" in scan.varying:
        del attrs["tolerance"]
        if "tolerance" not in scan.parameters:
            own = np.array([job.options["tolerance"] for job in gathered.jobs], float)
            gathered.results["tolerance"] = Variable((), own, "tolerance")
    further = tuple(stored_name(key) for key in scan.parameters if key not in scan.axes_of_grid)
    return Record(gathered.variables(), stamp("scan") | attrs | gathered.units, further)


def gather_runs(gathered: Gathered, settings: RunSettings) -> None:
    """Where t_max varies, the runs have no times in common, and their final values are kept."""
    series = () if "t_max" in gathered.scan.varying else TIME
    gathered.coordinates["side"] = Variable(
        ("side",), side_names(settings.dimensions), "side of the box"
    )
    if series:
        gathered.coordinates["time"] = Variable(
            TIME, np.linspace(0, settings.t_max, settings.nt), "time"
        )
    kinds = {
        "energy": (series, ENERGY),
        "outflow": (("side", *series), OUTFLOW),
        "error_estimate": ((), ESTIMATE),
    }
    for name, kind in kinds.items():
        gathered.declare(name, *kind)
    names = [*kinds, *(name for key in settings.used for name in ANSWERS.get(key, ()))]
    for point, run in gathered.runs():
        for name in names:
            result = run.variables[name]
            if result.dims[-1:] == TIME and not series:
                result = result._replace(dims=result.dims[:-1], data=result.data[..., -1])
            gathered.store_with_coordinates(name, point, result, run)


def gather_scattering(gathered: Gathered, settings: ScatterSettings) -> None:
    missing = np.full((len(gathered.jobs), len(settings.energies)), np.nan)
    gathered.results["error_estimate"] = Variable(("E",), missing, "estimated error")
    for point, run in gathered.runs():
        for name in ("error_estimate", *SCATTERING_RESULTS):
            if result := run.variables.get(name):
                gathered.store_with_coordinates(name, point, result, run)


def gather_modes(gathered: Gathered, settings: ModeSettings) -> None:
    """Each curve follows one mode. If one gives way to another, they outnumber the count."""
    from schrodinger_tbc.study.scans.tracking import Tracker  # Other scans do without SciPy.

    read = lru_cache(REMEMBERED_RUNS)(lambda point: read_run(Path(gathered.jobs[point].path)))
    tracker = Tracker([*map(len, gathered.scan.axes_of_grid.values())], read)
    meanings = MODE_VARIABLES | WIDTH_ERROR | (BEAM_VARIABLES if settings.is_beam else {})
    names = [name for name in meanings if name not in ("mode", "field_error")]
    gathered.declare("threshold", (), THRESHOLD)
    found = {}
    for point, run in gathered.runs():
        for name in ("threshold", *["threshold_index"] * settings.is_beam):
            gathered.store(name, point, run.variables[name])
        found[point] = tracker.add(point, run), {n: run.variables.get(n) for n in names}
    curves = np.arange(max(len(tracker.curves), settings.count))
    gathered.coordinates["mode"] = Variable(
        MODE, curves, "number of the curve that follows one mode"
    )
    for name in names:
        gathered.declare(name, MODE, meanings[name])
        for point, (labels, results) in found.items():
            if result := results[name]:
                values = np.full(len(curves), np.nan)
                values[labels] = result.data
                gathered.store(name, point, result._replace(data=values))
