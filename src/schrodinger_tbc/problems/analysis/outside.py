"""Where V's formula or function goes on changing outside the box, which the solver ignores."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.problems.edges import HARD_WALL, INFINITE
from schrodinger_tbc.problems.function import Detail
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.line import midpoints

OUTWARDS, ACROSS = 200, {1: 1, 2: 48, 3: 12}
"""Samples along the normal, and along each other axis."""
CELLS = 64
"""Along the normal, on which V is enclosed to see whether a search for its detail is needed."""
TIMES = 5
"""Beside the analysis's own, at which a V that changes in time is looked at."""
FACE_SAMPLES, FACE_TIMES = {1: 2, 2: 1021, 3: 61}, 101
"""Along a side, and in time, to see whether V is constant on the boundary."""


def changes_along(values: NDArray, rise: float = HARD_WALL, fall: float = -HARD_WALL) -> NDArray:
    """Return V's changes from the side outwards, with these for an infinite rise or fall.

    Where V has no value, the levelling is all that can be meant.
    """
    with np.errstate(invalid="ignore"):
        changes = np.nan_to_num(values - values[0], posinf=rise, neginf=fall)
    return changes * np.logical_and.accumulate(~np.isnan(values))


def spike_height(changes: NDArray) -> float:
    """The largest finite change of V that falls back by half farther out.

    Such a spike may be thin, so unlike a lasting wall's, all of its height counts.
    """
    sizes = abs(changes).max(axis=1)
    later = np.minimum.accumulate(sizes[::-1])[::-1]
    return float(sizes[(later < sizes / 2) & (sizes < INFINITE)].max(initial=0))


class Outwards(NamedTuple):
    distances: Real
    values: NDArray
    """On (distance, line or time)."""
    axes: list[NDArray]
    """The places of the lines across each other axis."""


def lines_through(hamiltonian: Hamiltonian, details: Sequence[Detail]) -> list[NDArray]:
    count = ACROSS[hamiltonian.dimensions]
    return [
        np.unique(np.r_[midpoints(count, ends), *(d.axes[a].middles(ends, count) for d in details)])
        for a, ends in enumerate(hamiltonian.domain)
    ]


def outside_values(
    hamiltonian: Hamiltonian,
    axis: int,
    side: int,
    distances: Real,
    times: Sequence[float] = (0.0,),
    details: Sequence[Detail] = (),
) -> NDArray | None:
    """Return V beyond an end on (distance, line or time), if it goes on there and is levelled.

    The lines along the normal pass through the given `details` too.
    """
    if not hamiltonian.potential or hamiltonian.is_continued:
        return None
    axes, order = lines_through(hamiltonian, details), 2 * side - 1
    axes[axis] = (hamiltonian.domain[axis][side] + order * distances)[::order]
    frames = [hamiltonian.potential.continued(*axes, t=t) for t in times]
    if frames[0] is None:
        return None
    return np.moveaxis(np.array(frames), axis + 1, 0)[::order].reshape(len(distances), -1)


def boundary_values(problem: Problem) -> NDArray:
    """V on all sides of the box and at all times, with a sample in each piece of its detail."""
    if not (potential := problem.potential):
        return np.zeros(1)
    count = FACE_SAMPLES[problem.dimensions]
    detail = potential.detail(problem.domain, problem.t_max)
    axes = [np.linspace(*ends, count) for ends in problem.domain]
    times = np.linspace(0, problem.t_max, FACE_TIMES if problem.is_time_dependent else 1)
    if detail:
        triples = zip(axes, detail.axes, problem.domain, strict=True)
        axes = [np.union1d(x, each.middles(ends, count)) for x, each, ends in triples]
    if detail and problem.is_time_dependent:
        times = np.union1d(times, detail.time.middles((0, problem.t_max), FACE_TIMES))
    faces = ([*axes[:a], np.array(ends), *axes[a + 1 :]] for a, ends in enumerate(problem.domain))
    return np.concatenate([potential.at_times(face, times).ravel() for face in faces])


def outwards(
    hamiltonian: Hamiltonian,
    axis: int,
    side: int,
    farthest: float,
    negligible: float,
    times: Sequence[float] = (0.0,),
) -> Outwards | None:
    """Ascending distances from an end, and V's `outside_values` there, which meet all its detail.

    `times` run to the end of the run. A change of V that is `negligible` may be missed.
    """
    if not hamiltonian.potential or hamiltonian.is_continued:
        return None
    length, end, order = hamiltonian.lengths[axis], hamiltonian.domain[axis][side], 2 * side - 1
    distances = np.r_[0, farthest * np.geomspace(min(length / farthest, 1) / OUTWARDS, 1, OUTWARDS)]
    details, moments = [], np.array(times)
    for near, far in pairwise(sorted({0, min(length, farthest), farthest})):
        low, high = sorted([end + order * near, end + order * far])
        domain = (*hamiltonian.domain[:axis], (low, high), *hamiltonian.domain[axis + 1 :])
        cells = np.tile([*domain, (0, times[-1])], (CELLS, 1, 1))
        edges = np.linspace(low, high, CELLS + 1)
        cells[:, axis] = np.c_[edges[:-1], edges[1:]]
        is_flat = hamiltonian.potential.range_bound(cells) <= negligible
        if not is_flat and (detail := hamiltonian.potential.detail(domain, times[-1])):
            distances = np.r_[
                distances, abs(detail.axes[axis].middles((low, high), OUTWARDS) - end)
            ]
            details.append(detail)
            if detail.time.edges.size:
                moments = np.union1d(moments, detail.time.middles((0, times[-1]), TIMES))
    distances = np.unique(distances)
    values = outside_values(hamiltonian, axis, side, distances, moments.tolist(), details)
    return (
        None if values is None else Outwards(distances, values, lines_through(hamiltonian, details))
    )
