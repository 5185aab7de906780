"""What a job asks a cluster for. `make bench PARTS=resources` checks it against real runs."""

import math

from schrodinger_tbc.methods.catalogue import EXPONENTIAL, HF_CQ, METHODS, TBC_CQ, TBC_NP
from schrodinger_tbc.runs.limits import history_bytes
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.jobs import Job

MEMORY_MARGIN, TIME_MARGIN = 1.25, 3
START_SECONDS = 30
"""For Snakemake and the solver to start, which on a new node includes compiling the kernels."""
BASE_MB = 500
"""The libraries, the compiler, and the Snakemake process that a cluster job runs in."""
SHORT_SECONDS = 120


def megabytes(job: Job) -> float:
    n, area = max(job.points), job.points[0] * job.points[1]
    size = 200.0 * area + 100 * n * n + 80 * job.nt + 40 * area * len(job.snapshots)
    if METHODS[job.method].family.uses_pade:
        size += 250 * (n / 2 + job.pade_order) ** 2
    return BASE_MB + (size + 1.2 * history_bytes(job.method, job.points, job.nt)) / 1e6


def seconds(job: Job) -> float:
    """Set-up and stepping on one core of a 2.6 GHz server."""
    method, n, order = METHODS[job.method], max(job.points), job.pade_order
    edges, area = sum(job.points), job.points[0] * job.points[1]
    setup, step = 2e-9 * n**3, 5e-5 + 6e-9 * area
    if method == EXPONENTIAL:
        setup, step = setup + 5e-8 * (n / 2 + order) ** 3, 3e-8 * (area + (n / 2 + order) ** 2)
    elif method.family == HF_CQ:
        step += 4e-8 * edges * math.log2(job.nt)
    elif method.family == TBC_CQ:
        step += 6e-9 * edges * job.nt + 4e-10 * job.nt**2
    else:
        step += 4e-9 * order * (edges + (3 * order if method.family == TBC_NP else 0))
    return setup + job.nt * step + len(job.snapshots) * area * (1e-6 + 2e-10 * n)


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
