"""Whether a study's packets fit its domain. It imports numerics only for those that may not."""

import math
import warnings
from collections.abc import Iterable, Iterator

from schrodinger_tbc.errors import AccuracyWarning, InputError, SettingError
from schrodinger_tbc.problems.profiles import PROFILES, Packet
from schrodinger_tbc.study.jobs import Job

CLEARANCE = 3.7
"""Widths beyond which a packet is below 1e-6 of its peak."""


def distinct_fields(jobs: Iterable[Job]) -> Iterator[Job]:
    """One job for each profile, speed and grid."""
    seen = set()
    for job in (job for job in jobs if job.kind == "run"):
        key = *job.cell[1:], job.options["points"], job.method.solver
        if key not in seen:
            seen.add(key)
            yield job


def surely_fits(packet: Packet, job: Job) -> bool:
    """Whether it is far from the ends, and too wide to fall between the points."""
    sizes = packet.centre, packet.widths, packet.orders or (0, 0)
    return all(
        min(centre - low, high - centre) / width > CLEARANCE + math.sqrt(order)
        and width > (high - low) / count
        for centre, width, order, (low, high), count in zip(
            *sizes, job.options["domain"], job.options["points"], strict=True
        )
    )


def check_packets(jobs: Iterable[Job]) -> None:
    for job in distinct_fields(jobs):
        packets = job.options.get("packets") or PROFILES.get(job.cell[1])
        if not packets or not all(surely_fits(packet, job) for packet in packets):
            with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
                check_field(job, resolution=False)


def check_field(job: Job, resolution: bool) -> None:
    """The solver's own checks of a profile. Those of the `resolution` only warn."""
    from schrodinger_tbc.problems.checks import (
        check_potential_vanishes,
        check_resolved,
        initial_values,
    )
    from schrodinger_tbc.runs.posing import pose

    points = job.options["points"]
    try:
        problem = pose(job.options, None, None).problem
        initial_values(problem, [problem.line(*pair).points for pair in enumerate(points)])
        check_potential_vanishes(problem)
    except SettingError as error:
        raise InputError(f"{error.setting}: for {job.cell[1]}, {error.reason}") from None
    if resolution:
        check_resolved(problem, "initial", points)
