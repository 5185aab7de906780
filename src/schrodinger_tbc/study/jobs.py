"""The solver jobs of a study: which exist, where their files go and how each is run."""

import math
import shlex
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import product
from pathlib import Path
from typing import Any

from schrodinger_tbc.inputs.origins import origins
from schrodinger_tbc.methods.catalogue import EXPONENTIAL, METHODS, Method, Size
from schrodinger_tbc.runs.declared import Settings, files_named
from schrodinger_tbc.runs.settings import RunSettings
from schrodinger_tbc.runs.words import as_words
from schrodinger_tbc.study.config import Contour, Study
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

    @property
    def command(self) -> str:
        return (self.typical or RunSettings).command

    @property
    def method(self) -> Method:
        return METHODS[self.options.get("method", EXPONENTIAL.name)]

    @property
    def files(self) -> list[str]:
        return files_named(self.options)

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
    def arguments(self) -> str:
        """Snakemake sees only a file's date, so those of a scan's run change with its content."""
        if not self.typical:
            return command_line(self.options) + " --best-time" * self.is_timed
        digests = "-".join(["files", *map(file_digest, self.files)])
        lead = f"--{self.command} " * (self.command != RunSettings.command)
        return lead + command_line(self.options | {"scan_point": digests})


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
    options = {"method": method, "profile": profile, "speed": speed, "nt": nt}
    shaping = METHODS[method].family.options
    for name in ("t_max", "points", "domain", *shaping):
        options[name] = changes.get(name, getattr(study, name))
    if "pade_scale" in shaping:
        options["pade_scale"] = options["pade_scale"] or METHODS[method].default_scale
    if "snapshots" in changes:
        options["snapshots"] = changes["snapshots"]
    if packets := study.custom_profiles.get(profile):
        options["packets"] = packets
    return Job(f"{folder(study)}/{path}.nc", options)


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
    return replace(job, is_timed=sweep != "points" and value in study.sweeps.extra_unknowns)


def even_points(lobatto_points: int, extra: int) -> int:
    """As many as carry the same waves, and make a length that suits the FFT.

    More would only make the layers thinner.
    """
    count = max(math.ceil(2 / math.pi * lobatto_points), 4)
    while pow(2 * 3 * 5 * 7, 12, count + extra):  # It has a larger prime factor.
        count += 1
    return count


def scan_job(study: Study, name: str, values: dict[str, float]) -> Job:
    path = "/".join(f"{key}_{text_of(values[key])}" for key in sorted(values)) or "run"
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

    @property
    def summarised(self) -> list[Job]:
        return [*self.grid, *self.sweeps]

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
    if study.scans:
        raise SystemExit("These rules predate scans. Copy the configuration into a new `tbc init`")
    return Jobs(study).compared


def grid_jobs(study: Study) -> list[Job]:
    return Jobs(study).grid


def sweep_jobs(study: Study) -> list[Job]:
    return Jobs(study).sweeps


def left_out(study: Study) -> str | None:
    return Jobs(study).left_out


def solve_arguments(study: Study, job: Job) -> str:
    return job.arguments
