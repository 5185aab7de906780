"""`tbc check`."""

import warnings
from collections.abc import Sequence
from pathlib import Path

from schrodinger_tbc.errors import AccuracyWarning, InputError, recorded_warnings, warn
from schrodinger_tbc.study import resources
from schrodinger_tbc.study.comparison.fitting import check_field, distinct_fields
from schrodinger_tbc.study.jobs import Job, Jobs
from schrodinger_tbc.study.reading import read_study
from schrodinger_tbc.values import spelt_time

PROCESS_SECONDS = 1.2
"""To start a solver."""
TRIED = 3
"""Of a scan's runs, whose problems are posed and costed."""


def check(files: Sequence[Path] = ()) -> None:
    try:
        jobs = Jobs(read_study(files))
        check_profiles(jobs.compared)
        seconds = sum(map(resources.seconds, jobs.compared))
        seconds += sum(scan_seconds(name, runs) for name, runs in jobs.scans.items())
    except InputError as error:  # Its key is the configuration's, and no option's.
        raise InputError(str(error)) from None
    if jobs.left_out:
        warn(jobs.left_out)
    count, largest = sum(1 for _ in jobs), max(map(resources.megabytes, jobs), default=0)
    if largest > resources.local_megabytes():
        warn("the largest solve may need more memory than this machine has")
    print(
        f"{jobs.study.name}: {count:,} solves. Expect about "
        f"{spelt_time(seconds + PROCESS_SECONDS * count)} on one core, and up to "
        f"{largest / 1e3:.1f} GB of memory for a solve."
    )


def check_profiles(jobs: list[Job]) -> None:
    """Of each kind of warning, a profile gets only its first."""
    told: dict[tuple[str, bool], str] = {}
    for job in distinct_fields(jobs):
        with warnings.catch_warnings(action="ignore"), recorded_warnings() as said:
            check_field(job, resolution="/sweeps/" not in job.path and job.method.name != "CAP-FFT")
        profile, speed = job.options["profile"], job.options["speed"]
        for text in said:
            told.setdefault((profile, "points" in text), f"{profile} at speed {speed:g}: {text}")
    for text in told.values():
        warn(text)


def scan_seconds(name: str, jobs: list[Job]) -> float:
    from schrodinger_tbc.runs.posing import pose
    from schrodinger_tbc.runs.simulate import expected_seconds

    tried, seconds = jobs[:: max((len(jobs) - 1) // (TRIED - 1), 1)], 0.0
    for job in tried:
        try:
            with warnings.catch_warnings(action="once", category=AccuracyWarning):
                sources = job.sources.get("initial"), job.sources.get("potential")
                seconds += expected_seconds(pose(job.solve_options, *sources))
        except InputError as error:
            raise InputError(f"scans.{name}.{error}") from None
    return seconds / len(tried) * len(jobs)
