"""`tbc check`."""

import time
import warnings
from collections.abc import Sequence
from pathlib import Path

from schrodinger_tbc.errors import InputError, RunError, SettingError, recorded_warnings, warn
from schrodinger_tbc.forking.client import may_fork
from schrodinger_tbc.runs.comparison.task import REFERENCE
from schrodinger_tbc.study import resources
from schrodinger_tbc.study.comparison.fitting import check_field, distinct_fields
from schrodinger_tbc.study.forecast import ALWAYS_TRIED, LOOKING_SECONDS, forecast, spread_out
from schrodinger_tbc.study.jobs import Job, Jobs
from schrodinger_tbc.study.reading import read_study
from schrodinger_tbc.study.scans.parameters import Point
from schrodinger_tbc.values import spelt_time, text_of

PROCESS_SECONDS, FORK_SECONDS = 1.2, 0.25
"""To start a solver afresh, and from a process that has loaded the libraries."""
CLOCKED_SECONDS = 1.5
"""The first points of a scan are solved and timed if they should take no longer."""
MAX_NAMED = 20


def check(files: Sequence[Path] = ()) -> None:
    try:
        jobs = Jobs(read_study(files))
        check_profiles(jobs.compared)
        seconds = sum(resources.seconds(job) for job in jobs.compared if job.kind != REFERENCE)
        seconds += sum(forecast(job).seconds for job in jobs.references)
        for name, scan in jobs.study.scans.items():
            seconds += scan_seconds(name, jobs.scans[name], list(scan.combinations()))
    except InputError as error:  # Its key is the configuration's, and no option's.
        raise InputError(str(error)) from None
    if jobs.left_out:
        warn(jobs.left_out)
    count, largest = sum(1 for _ in jobs), max(map(resources.megabytes, jobs), default=0)
    seconds += count * (FORK_SECONDS if may_fork() else PROCESS_SECONDS)
    if largest > resources.local_megabytes():
        warn("the largest solve may need more memory than this machine has")
    print(
        f"{jobs.study.name}: {count:,} solves. Expect about "
        f"{spelt_time(seconds)} on one core, and up to "
        f"{largest / 1e3:.1f} GB of memory for a solve."
    )


def check_profiles(jobs: list[Job]) -> None:
    """Of each kind of warning, a profile gets only its first."""
    told: dict[tuple[str, bool], str] = {}
    for job in distinct_fields(jobs):
        with warnings.catch_warnings(action="ignore"), recorded_warnings() as said:
            check_field(job, resolution="/sweeps/" not in job.path and job.method.name != "CAP-FFT")
        _, profile, speed = job.cell
        for text in said:
            told.setdefault((profile, "points" in text), f"{profile} at speed {speed:g}: {text}")
    for text in told.values():
        warn(text)


def scan_seconds(name: str, jobs: list[Job], places: list[Point]) -> float:
    """It warns of the points that will fail, and refuses a scan if all that it looked at will."""
    deadline, seconds, faults = time.monotonic() + LOOKING_SECONDS, [], dict[int, Exception]()
    clocked: list[tuple[float, float]] = []
    for count, index in enumerate(spread_out(len(jobs))):
        if count >= ALWAYS_TRIED and time.monotonic() > deadline:
            print(f"scans.{name}: looked at {count:,} of its {len(jobs):,} points.")
            break
        try:
            with warnings.catch_warnings(action="ignore"), recorded_warnings() as said:
                seconds.append((found := forecast(jobs[index])).seconds)
                if count < ALWAYS_TRIED and found.seconds < CLOCKED_SECONDS:
                    clocked.append((found.seconds, taken := found.clocked(CLOCKED_SECONDS)))
                    deadline += taken
        except (InputError, RunError) as error:
            faults[index] = error
        for text in said if count == 0 else ():
            warn(text)
    if not seconds:
        joint = "." if isinstance(faults[0], SettingError) else ": "
        raise InputError(f"scans.{name}{joint}{faults[0]}")
    for index in sorted(faults)[:MAX_NAMED]:
        place = ", ".join(f"{key} = {text_of(x)}" for key, x in places[index].items())
        warn(f"scans.{name} will fail at {place}: {faults[index]}")
    if len(faults) > MAX_NAMED:
        warn(f"scans.{name} will fail at {len(faults) - MAX_NAMED} more points")
    if clocked:  # The clock corrects the counts of all points that are as quick.
        counted, taken = map(sum, zip(*clocked, strict=True))
        seconds = [x * taken / counted if x < CLOCKED_SECONDS else x for x in seconds]
    return sum(seconds) / (len(seconds) + len(faults)) * len(jobs)
