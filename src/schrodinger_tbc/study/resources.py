"""What a job asks a cluster for. `make bench PARTS=resources` checks it against real runs."""

import math

from schrodinger_tbc.methods.catalogue import METHODS
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.jobs import Job

MEMORY_MARGIN, TIME_MARGIN = 1.25, 3
START_SECONDS = 30
"""For Snakemake and the solver to start, which on a new node includes compiling the kernels."""
BASE_MB = 500
"""The libraries, the compiler, and the Snakemake process that a cluster job runs in."""
SHORT_SECONDS = 120


def megabytes(job: Job) -> float:
    snapshots = 40 * math.prod(job.points) * len(job.snapshots)
    return BASE_MB + (METHODS[job.method].bytes(job.size) + snapshots) / 1e6


def seconds(job: Job) -> float:
    snapshots = len(job.snapshots) * math.prod(job.points) * (1e-6 + 2e-10 * max(job.points))
    return METHODS[job.method].seconds(job.size) + snapshots


def memory_request(job: Job, attempt: int) -> int:
    """In MB."""
    return math.ceil(MEMORY_MARGIN * megabytes(job)) * attempt


def time_request(job: Job, attempt: int) -> int:
    """In minutes."""
    return math.ceil((START_SECONDS + TIME_MARGIN * seconds(job)) / 60) * attempt


def batch(job: Job) -> str | None:
    """Short jobs share a submission. A long one waits in the queue for itself alone."""
    return "short" if seconds(job) < SHORT_SECONDS else None


def spectrum_request(study: Study, attempt: int) -> tuple[int, int]:
    """Memory in MB and time in minutes, enough for either boundary."""
    size = max(study.points) / 2 + study.pade_order
    return math.ceil(1500 + 3e-4 * size**2) * attempt, math.ceil(15 + 1e-7 * size**3) * attempt
