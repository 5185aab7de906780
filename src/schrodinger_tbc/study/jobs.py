"""The solver jobs of a study: which exist, where their files go and how each is run."""

import hashlib
import json
import math
import shlex
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import product
from pathlib import Path
from typing import Any

from schrodinger_tbc.inputs.origins import origins
from schrodinger_tbc.methods.catalogue import EXPONENTIAL, METHODS, Method, Size, own_method
from schrodinger_tbc.runs.comparison.task import REFERENCE, REFLECTION, OwnFunction, Task
from schrodinger_tbc.runs.declared import Settings, files_named
from schrodinger_tbc.runs.settings import RunSettings
from schrodinger_tbc.runs.words import as_words
from schrodinger_tbc.study.config import Contour, Study
from schrodinger_tbc.study.custom import code_digest
from schrodinger_tbc.study.scans.parameters import Point, in_a_path
from schrodinger_tbc.values import text_of

SWEEP_LEVELS = 256
SCALINGS = "unscaled", "scaled"
BOUNDARY_SWEEPS: dict[str, tuple[str, float | str | None]] = {
    "unscaled": (EXPONENTIAL.name, 1.0),
    "scaled": (EXPONENTIAL.name, "auto"),
    "band": (EXPONENTIAL.name, "band"),
    "PML": ("PML-EXP", None),
    "CAP": ("CAP-FFT", None),
}
"""The method and the Padé scale of each way to spend extra unknowns."""


@dataclass(frozen=True)
class Job:
    path: str
    options: dict[str, Any]
    """Those of `solve`. The command, the requests and the check of the file all come from them."""
    typical: Settings | None = None
    """For a scan's job, the settings of a valid point. Its own may be invalid."""
    is_timed: bool = False
    """Whether its time is drawn by itself, with no median over other runs to steady it."""
    cell: tuple[str, str, float] = ("", "", 0)
    """In a comparison, its method, its profile and its speed."""
    task: Task | None = None
    """If it is more than one solve of a profile."""

    @property
    def command(self) -> str:
        return (self.typical or RunSettings).command

    @property
    def method(self) -> Method:
        if self.is_custom:
            return own_method(self.cell[0], None)
        return METHODS[self.options.get("method", EXPONENTIAL.name)]

    @property
    def kind(self) -> str:
        return (self.task or Task()).kind

    @property
    def is_custom(self) -> bool:
        return bool(self.task and self.task.custom)

    @property
    def given_files(self) -> list[str]:
        return files_named(self.options)

    @property
    def files(self) -> list[str]:
        """All that it reads."""
        return self.given_files + (
            [self.task.reference] if self.task and self.task.reference else []
        )

    @cached_property
    def settings(self) -> Settings:
        return (self.typical or RunSettings).parse(self.options)

    @property
    def size(self) -> Size:
        """Of a job with given points."""
        extra = self.options.get("pade_order") or self.options.get("layer_points", 0)
        return Size(self.options["points"], self.options["nt"], extra)

    @property
    def refusal(self) -> str | None:
        return self.method.refusal(self.size)

    @cached_property
    def key(self) -> str:
        """It changes with the settings, and with the files' content, which Snakemake misses."""
        text = repr([command_line(self.options), self.task, [*map(file_digest, self.given_files)]])
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    @cached_property
    def arguments(self) -> str:
        """A job that has its key among them records its failure, and does not fail itself."""
        words = [f"--{self.command}"] * (self.command != RunSettings.command)
        words += [command_line(self.options), *["--best-time"] * self.is_timed]
        if self.task:
            words += ["--task", shlex.quote(self.task.model_dump_json(exclude_defaults=True))]
        if self.typical or self.is_custom:
            words += ["--scan-point", f"key-{self.key}"]
        return " ".join(words)


@cache
def file_digest(name: str) -> str:
    return origins({"file": name}).get("file_digest", "missing")


def folder(study: Study) -> str:
    return f"results/{study.name}"


def summary_path(study: Study) -> Path:
    return Path(folder(study), "summary.nc")


def spectrum_path(study: Study, boundary: str) -> str:
    return f"{folder(study)}/spectra/{boundary}.nc"


def scan_path(study: Study, name: str) -> str:
    return f"{folder(study)}/scans/{name}.nc"


def profile_job(
    study: Study, path: str, method: str, profile: str, speed: float, nt: int, **changes: Any
) -> Job:
    """Settings that the method ignores are omitted, to spare a rerun when they change."""
    facts, problem, task = study.method(method), study.problem(profile), dict[str, Any]()
    options: dict[str, Any] = {"method": method, "profile": profile, "speed": speed, "nt": nt}
    for name in ("t_max", "points", "domain", *facts.family.options):
        options[name] = changes.get(name, getattr(study, name))
    if "pade_scale" in facts.family.options:
        options["pade_scale"] = options["pade_scale"] or facts.default_scale
    if changes.get("snapshots"):
        options["snapshots"] = changes["snapshots"]
    if problem:
        task["labels"] = {name: options.pop(name) for name in ("profile", "speed")}
        task["labels"]["reference_tolerance"] = study.reference_tolerance
        task["reference"] = reference_job(study, profile, speed).path
        options |= problem.at(speed)
    elif packets := study.custom_profiles.get(profile):
        options["packets"] = packets
    if custom := study.custom_methods.get(method):
        digest = code_digest(custom.function)
        task["custom"] = OwnFunction(
            function=custom.function, options=custom.options, digest=digest
        )
        labels = {
            "method": options.pop("method"),
            "function": custom.function,
            "function_digest": digest,
        }
        task["labels"] = task.get("labels", {}) | labels | {"options": json.dumps(custom.options)}
    cell = method, profile, speed
    return Job(
        f"{folder(study)}/{path}.nc", options, cell=cell, task=Task(**task) if task else None
    )


def reference_job(study: Study, profile: str, speed: float) -> Job:
    problem = study.problem(profile)
    assert problem
    options = {"domain": study.domain, "t_max": study.t_max, "tolerance": study.reference_tolerance}
    path = f"{folder(study)}/runs/{REFERENCE}/{profile}/c{text_of(speed)}.nc"
    cell = REFERENCE, profile, speed
    return Job(path, problem.at(speed) | options | {"nt": 2}, cell=cell, task=Task(kind=REFERENCE))


def mapped_cases(study: Study) -> list[Contour]:
    """Return those whose reflections are drawn as maps: the contours', or else the first."""
    times = [study.t_max * share for share in (1 / 4, 1 / 2, 1)]
    return study.contours or [
        Contour(profile=study.profiles[0], speed=study.speeds[0], times=times)
    ]


def reflection_jobs(study: Study, profile: str, speed: float) -> list[Job]:
    """Return one for each evolution run of a method whose scheme in time is known."""
    times = {(each.profile, each.speed): each.times for each in mapped_cases(study)}
    found = []
    for method in filter(METHODS.get, study.methods) if study.evolution.reflection else ():
        path = f"snapshots/{REFLECTION}/{method}/{profile}/c{text_of(speed)}"
        case, snapshots = (profile, speed, study.evolution.nt), times.get((profile, speed))
        job = profile_job(study, path, method, *case, snapshots=snapshots)
        found += [] if job.refusal else [replace(job, task=Task(kind=REFLECTION))]
    return found


def grid_job(study: Study, method: str, profile: str, speed: float, nt: int) -> Job:
    path = f"runs/{method}/{profile}/c{text_of(speed)}/nt{nt}"
    return profile_job(study, path, method, profile, speed, nt)


def contour_jobs(study: Study, contour: Contour) -> list[Job]:
    """Runs of their own, so that changing a picture's times solves no grid cell again."""
    case, jobs = (contour.profile, contour.speed, study.evolution.nt), []
    for method in study.methods:
        path = f"snapshots/{method}/{contour.profile}/c{text_of(contour.speed)}"
        jobs.append(profile_job(study, path, method, *case, snapshots=contour.times))
    return [job for job in jobs if not job.refusal]


def sweep_job(study: Study, profile: str, speed: float, sweep: str, value: int) -> Job:
    """`sweep` is "points", or one of BOUNDARY_SWEEPS."""
    path = f"sweeps/{sweep}/{profile}/c{text_of(speed)}/{value}"
    method, changes = EXPONENTIAL.name, dict[str, Any](points=(value, value))
    if sweep != "points":
        method, scale = BOUNDARY_SWEEPS[sweep]
        changes = {"pade_order": value, "layer_points": value, "pade_scale": scale}
    if sweep == "CAP":
        changes["points"] = tuple(even_points(count, 2 * value) for count in study.points)
    job = profile_job(study, path, method, profile, speed, SWEEP_LEVELS, **changes)
    return replace(
        job, is_timed=sweep != "points" and value in study.sweeps.extra_unknowns and not job.task
    )


def even_points(lobatto_points: int, extra: int) -> int:
    """As many as carry the same waves, and make a length that suits the FFT.

    More would only make the layers thinner.
    """
    count = max(math.ceil(2 / math.pi * lobatto_points), 4)
    while pow(2 * 3 * 5 * 7, 12, count + extra):  # It has a larger prime factor.
        count += 1
    return count


def scan_job(study: Study, name: str, values: Point) -> Job:
    path = "/".join(f"{key}_{in_a_path(values[key])}" for key in sorted(values)) or "run"
    scan = study.scans[name]
    return Job(f"{folder(study)}/scans/{name}/{path}.nc", scan.options(values), scan.typical)


def scan_jobs(study: Study, name: str) -> list[Job]:
    return [scan_job(study, name, values) for values in study.scans[name].combinations()]


class Jobs:
    """All of a study's, expanded once."""

    def __init__(self, study: Study) -> None:
        self.study, self.grid, self.refused = study, list[Job](), list[Job]()
        levels = sorted({*study.convergence.nt, study.evolution.nt})
        for cell in product(study.methods, study.profiles, study.speeds, levels):
            job = grid_job(study, *cell)
            (self.refused if job.refusal else self.grid).append(job)

    @cached_property
    def sweeps(self) -> list[Job]:
        study, sweeps = self.study, self.study.sweeps
        steps = [
            *product(SCALINGS, sweeps.pade_order),
            *product(BOUNDARY_SWEEPS, sweeps.extra_unknowns),
            *product(["points"], sweeps.points),
        ]
        cases = product(study.profiles, study.speeds, dict.fromkeys(steps))
        return [sweep_job(study, profile, speed, *step) for profile, speed, step in cases]

    @cached_property
    def cases(self) -> list[tuple[str, float]]:
        """The profiles and the speeds of the grid, and then those of any other contours."""
        pairs = product(self.study.profiles, self.study.speeds) if self.study.methods else ()
        return [*dict.fromkeys([*pairs, *((x.profile, x.speed) for x in self.study.contours)])]

    @cached_property
    def references(self) -> list[Job]:
        return [reference_job(self.study, *x) for x in self.cases if self.study.problem(x[0])]

    @cached_property
    def reflections(self) -> list[Job]:
        return [job for case in self.cases for job in reflection_jobs(self.study, *case)]

    @property
    def summarised(self) -> list[Job]:
        return [*self.grid, *self.sweeps, *self.references, *self.reflections]

    @cached_property
    def compared(self) -> list[Job]:
        pictures = [job for each in self.study.contours for job in contour_jobs(self.study, each)]
        return [*self.summarised, *pictures]

    @cached_property
    def scans(self) -> dict[str, list[Job]]:
        return {name: scan_jobs(self.study, name) for name in self.study.scans}

    def __iter__(self) -> Iterator[Job]:
        yield from self.compared
        for jobs in self.scans.values():
            yield from jobs

    @property
    def left_out(self) -> str | None:
        """One message for all the cells that their methods refuse."""
        if not self.refused:
            return None
        methods = ", ".join(dict.fromkeys(job.method.name for job in self.refused))
        return (
            f"{len(self.refused)} runs of {methods} are left out, and are NaN in the summary. "
            f"{self.refused[0].refusal}."
        )


def spectrum_arguments(study: Study, boundary: str) -> str:
    """HF-CP keeps its small default grid. With no field, an automatic scale is the paper's 1."""
    options = {"boundary": boundary, "domain": study.domain, "pade_order": study.pade_order}
    if boundary == "TBC-NP":
        options["points"] = study.points
    if isinstance(study.pade_scale, float):
        options["pade_scale"] = study.pade_scale
    return command_line(options)


def command_line(options: dict[str, Any]) -> str:
    return shlex.join(word for option in options.items() for word in as_words(*option))


# The rules of release 1 call these.


def all_jobs(study: Study) -> list[Job]:
    if study.scans or Jobs(study).references:
        raise SystemExit(
            "These rules predate scans and own problems. Copy the config into a new `tbc init`"
        )
    return Jobs(study).compared


def grid_jobs(study: Study) -> list[Job]:
    return Jobs(study).grid


def sweep_jobs(study: Study) -> list[Job]:
    return [*Jobs(study).sweeps, *Jobs(study).reflections]


def left_out(study: Study) -> str | None:
    return Jobs(study).left_out


def solve_arguments(study: Study, job: Job) -> str:
    return job.arguments
