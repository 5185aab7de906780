"""How long the jobs to a tolerance will take. It imports the numerics only when it is asked."""

import time
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from schrodinger_tbc.errors import InputError, RunError
from schrodinger_tbc.study.jobs import Job, Jobs

if TYPE_CHECKING:
    from schrodinger_tbc.runs.timing import Forecast

ALWAYS_TRIED, LOOKING_SECONDS = 3, 10
"""So many of a scan's problems are posed and costed, and then all that fit into that time."""


def forecast(job: Job) -> "Forecast":
    from schrodinger_tbc.runs import modes, posing, scattering, simulate

    if job.command == "scatter":
        return scattering.forecast(scattering.pose_scattering(job.options))
    if job.command == "modes":
        return modes.forecast(modes.pose_modes(job.options))
    return simulate.forecast(posing.pose(job.options))


def spread_out(count: int) -> Iterator[int]:
    """Yield the first, the middle and the last index, and then ever finer strides between them."""
    strides = (2**power for power in reversed(range(count.bit_length())))
    yield from dict.fromkeys(
        [0, count // 2, count - 1, *(j for s in strides for j in range(0, count, s))]
    )


def forecasts(jobs: Jobs) -> dict[str, float]:
    """Return seconds by path. A point that there was no time for gets the most of its scan."""
    found: dict[str, float] = {}
    for group in filter(None, [jobs.references, *jobs.scans.values()]):
        deadline, own = time.monotonic() + LOOKING_SECONDS, {}
        for count, index in enumerate(spread_out(len(group))):
            if count >= ALWAYS_TRIED and time.monotonic() > deadline:
                break
            with warnings.catch_warnings(action="ignore"), suppress(InputError, RunError):
                own[group[index].path] = forecast(group[index]).seconds
        most = max(own.values(), default=0.0)
        found |= {job.path: own.get(job.path, most) for job in group}
    return found
