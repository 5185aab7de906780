"""The solver jobs of a study: which exist, where their files go and how each is run."""

import json
import shlex
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

from schrodinger_tbc.methods.catalogue import EXPONENTIAL, METHODS, Size
from schrodinger_tbc.study.config import Contour, Study
from schrodinger_tbc.values import text_of

SCALINGS: dict[str, float | str] = {"unscaled": 1.0, "scaled": "auto"}
SWEEP_LEVELS = 256


@dataclass(frozen=True)
class Job:
    path: str
    method: str
    profile: str
    speed: float
    nt: int
    points: tuple[int, int]
    pade_order: int
    pade_scale: float | str | None
    snapshots: tuple[float, ...] = ()

    @property
    def size(self) -> Size:
        return Size(self.points, self.nt, self.pade_order)

    @property
    def refusal(self) -> str | None:
        return METHODS[self.method].refusal(self.size)


def folder(study: Study) -> str:
    return f"results/{study.name}"


def summary_path(study: Study) -> Path:
    return Path(folder(study), "summary.nc")


def spectrum_path(study: Study, boundary: str) -> str:
    return f"{folder(study)}/spectra/{boundary}.nc"


def grid_job(study: Study, method: str, profile: str, speed: float, nt: int) -> Job:
    path = f"{folder(study)}/runs/{method}/{profile}/c{text_of(speed)}/nt{nt}.nc"
    return Job(path, method, profile, speed, nt, study.points, study.pade_order, study.pade_scale)


def whole_grid(study: Study) -> Iterator[Job]:
    levels = sorted({*study.convergence.nt, study.evolution.nt})
    for cell in product(study.methods, study.profiles, study.speeds, levels):
        yield grid_job(study, *cell)


def accepted(job: Job) -> bool:
    return not job.refusal


def grid_jobs(study: Study) -> list[Job]:
    return list(filter(accepted, whole_grid(study)))


def left_out(study: Study) -> str | None:
    """One message for all the cells that their methods refuse."""
    refused = [job for job in whole_grid(study) if not accepted(job)]
    if not refused:
        return None
    methods = ", ".join(dict.fromkeys(job.method for job in refused))
    reason = refused[0].refusal
    return f"{len(refused)} runs of {methods} are left out, and are NaN in the summary. {reason}."


def contour_jobs(study: Study, contour: Contour) -> list[Job]:
    """Runs of their own, so that changing a picture's times solves no grid cell again."""
    jobs = []
    for method in study.methods:
        job = grid_job(study, method, contour.profile, contour.speed, study.evolution.nt)
        path = f"{folder(study)}/snapshots/{method}/{job.profile}/c{text_of(job.speed)}.nc"
        jobs.append(replace(job, path=path, snapshots=tuple(contour.times)))
    return list(filter(accepted, jobs))


def sweep_job(study: Study, profile: str, speed: float, sweep: str, value: int) -> Job:
    """`sweep` is "points", or one of SCALINGS for a sweep of the Padé order."""
    job = grid_job(study, EXPONENTIAL.name, profile, speed, SWEEP_LEVELS)
    job = replace(
        job, path=f"{folder(study)}/sweeps/{sweep}/{profile}/c{text_of(speed)}/{value}.nc"
    )
    if sweep == "points":
        return replace(job, points=(value, value))
    return replace(job, pade_order=value, pade_scale=SCALINGS[sweep])


def sweep_jobs(study: Study) -> list[Job]:
    steps = [*product(SCALINGS, study.sweeps.pade_order), *product(["points"], study.sweeps.points)]
    cases = product(study.profiles, study.speeds)
    return [sweep_job(study, *case, *step) for case, step in product(cases, steps)]


def summarised_jobs(study: Study) -> list[Job]:
    return [*grid_jobs(study), *sweep_jobs(study)]


def all_jobs(study: Study) -> list[Job]:
    pictures = [job for contour in study.contours for job in contour_jobs(study, contour)]
    return [*summarised_jobs(study), *pictures]


def solve_arguments(study: Study, job: Job) -> str:
    """The options of `tbc solve`. Those that the method ignores are omitted, to spare a rerun."""
    options: list[object] = ["--method", job.method, "--profile", job.profile, "--speed", job.speed]
    options += ["--nt", job.nt, "--t-max", study.t_max, "--points", *job.points]
    options += ["--domain", *study.domain[0], *study.domain[1]]
    method = METHODS[job.method]
    if method.family.uses_pade:
        options += ["--pade-order", job.pade_order]
        options += ["--pade-scale", job.pade_scale or method.default_scale]
    if job.snapshots:
        options += ["--snapshots", *job.snapshots]
    if packets := study.custom_profiles.get(job.profile):
        options += ["--packets", json.dumps([packet.model_dump() for packet in packets])]
    return command_line(options)


def spectrum_arguments(study: Study, boundary: str) -> str:
    """HF-CP keeps its small default grid. With no field, an automatic scale is the paper's 1."""
    options: list[object] = ["--boundary", boundary, "--domain", *study.domain[0], *study.domain[1]]
    options += ["--pade-order", study.pade_order]
    if boundary == "TBC-NP":
        options += ["--points", *study.points]
    if isinstance(study.pade_scale, float):
        options += ["--pade-scale", study.pade_scale]
    return command_line(options)


def command_line(options: list[object]) -> str:
    return shlex.join(text_of(x) if isinstance(x, float) else str(x) for x in options)
