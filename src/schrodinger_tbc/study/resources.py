"""What a job asks a cluster for. `make bench PARTS=resources` checks it against real runs."""

import math
from collections.abc import Mapping
from types import MappingProxyType

from schrodinger_tbc.methods.catalogue import CAP
from schrodinger_tbc.runs.comparison.task import REFERENCE, REFLECTION
from schrodinger_tbc.space.limits import MAX_SNAPSHOT_BYTES, usable_memory
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.jobs import Job

MEMORY_MARGIN, TIME_MARGIN = 1.25, 3
START_SECONDS = 30
"""For Snakemake and the solver to start, which on a new node includes compiling the kernels."""
BASE_MB = 500
"""The libraries, the compiler, and the Snakemake process that a cluster job runs in."""
SHORT_SECONDS = 120
SEARCH_MB, SEARCH_SECONDS = {1: 700, 2: 1200, 3: 4500}, {1: 15, 2: 300, 3: 900}
"""For a run to a tolerance, by its number of axes. Its forecast may ask for more."""
REFERENCE_MB, COMPARED_FIELDS = 4000, 600
"""For a reference's solve, and what a job may hold to compare its run with another."""
NO_FORECASTS: Mapping[str, float] = MappingProxyType({})
SEARCH_POINTS = {1: 1000, 2: 300, 3: 128}
"""On an axis, to reckon its snapshots with."""


def megabytes(job: Job) -> float:
    if job.kind == REFERENCE:
        return BASE_MB + REFERENCE_MB
    if not (settings := job.typical):
        snapshots = 40 * math.prod(job.size.points) * len(job.options.get("snapshots", ()))
        compared = COMPARED_FIELDS * 16 * math.prod(job.size.points) * bool(job.task)
        return BASE_MB + (job.method.bytes(job.size) + snapshots + compared) / 1e6
    nodes = math.prod(min(n, SEARCH_POINTS[settings.dimensions]) for n in settings.most_points)
    fields, levels = 8 * getattr(settings, "count", 0), getattr(settings, "nt", 0)
    fields += (
        len(getattr(settings, "snapshots", ())) + 4 * len(getattr(settings, "states", ()) or ()) + 1
    )
    snapshots = 40 * (nodes + math.prod(settings.samples or [0])) * fields
    stored = min(snapshots, 4 * MAX_SNAPSHOT_BYTES) + 400 * levels
    return BASE_MB + SEARCH_MB[settings.dimensions] + stored / 1e6


def seconds(job: Job, forecasts: Mapping[str, float] = NO_FORECASTS) -> float:
    if job.typical or job.kind == REFERENCE:
        return max(
            SEARCH_SECONDS[(job.typical or job.settings).dimensions], forecasts.get(job.path, 0)
        )
    (points, nt, extra), count = job.size, len(job.options.get("snapshots", ()))
    total = job.method.seconds(job.size) + count * math.prod(points) * (1e-6 + 2e-10 * max(points))
    if "initial" in job.options:  # Each level is then taken to the nodes, and is judged there.
        total += max(nt, 2000 * (job.method.family is CAP)) * 4e-10 * (max(points) + 2 * extra) ** 3
    return 2 * total + 3e-8 * nt * math.prod(points) if job.kind == REFLECTION else total


def local_megabytes() -> int:
    """What the jobs of a local run may take together."""
    return int(usable_memory() / 1e6)


def memory_request(job: Job, attempt: int) -> int:
    """In MB."""
    return math.ceil(MEMORY_MARGIN * megabytes(job)) * attempt


def time_request(job: Job, attempt: int, forecasts: Mapping[str, float] = NO_FORECASTS) -> int:
    """In minutes."""
    return math.ceil((START_SECONDS + TIME_MARGIN * seconds(job, forecasts)) / 60) * attempt


def batch(job: Job, forecasts: Mapping[str, float] = NO_FORECASTS) -> str | None:
    """Short jobs share a submission. A long one goes alone, and so does one of unknown length."""
    return "short" if seconds(job, forecasts) < SHORT_SECONDS and not job.is_custom else None


def spectrum_request(study: Study, attempt: int) -> tuple[int, int]:
    """Memory in MB and time in minutes, enough for either boundary."""
    size = max(study.points) / 2 + study.pade_order
    return math.ceil(1500 + 3e-4 * size**2) * attempt, math.ceil(15 + 1e-7 * size**3) * attempt
