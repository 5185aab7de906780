"""A whole run by splitting, with 1, 2, 3, … substeps side by side, extrapolated to none.

Strang's error is even in Δt, so m runs give order 2m. No step goes backwards, which the stiff and
dissipative boundary would not bear.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, pairwise

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.contract import Progress, Request, Solution, check_finite
from schrodinger_tbc.methods.propagation.grid import Grid
from schrodinger_tbc.methods.propagation.strang import SAME_LENGTH, Stepper, Strang
from schrodinger_tbc.space.tensor import norm, root_weights

COMPARED_LEVELS = 16
"""Recorded times at which the fields of different orders are compared, beside the snapshots."""


def extrapolation(counts: Sequence[int]) -> Real:
    """Row m holds the weights of the first m + 1 runs that cancel Δt², …, Δt^{2m}."""
    table = np.zeros((len(counts), len(counts)))
    for j, m in combinations_with_replacement(range(len(counts)), 2):
        rest = [count for count in counts[: m + 1] if count != counts[j]]
        table[m, j] = math.prod(counts[j] ** 2 / (counts[j] ** 2 - count**2) for count in rest)
    return table


def stops_of(grid: Grid, *times: Real) -> Real:
    """The times, and those at which V jumps. Times that differ by rounding count as one."""
    terrain = grid.sampling.brief.terrain
    merged = np.unique(np.concatenate([*times, terrain.switches if terrain else []]))
    return merged[np.diff(merged, prepend=-np.inf) > SAME_LENGTH * grid.problem.t_max]


def steps_between(stops: Real, longest: float) -> NDArray:
    return np.ceil(np.diff(stops) / longest * (1 - 1e-9)).astype(int).clip(min=1)


def march(runs: Sequence[Strang], stops: Real, longest: float, progress: Progress) -> Iterator[int]:
    """Yield the index of each stop once all the runs are there."""
    yield 0
    for index, (count, (start, stop)) in enumerate(
        zip(steps_between(stops, longest).tolist(), pairwise(stops.tolist()), strict=True), 1
    ):
        length = (stop - start) / count
        for step in range(count):
            for run in runs:
                run.advance(start + step * length, length)
            progress.advance()
        yield index


def nearest(stops: Real, times: Real) -> list[int]:
    return np.searchsorted((stops[1:] + stops[:-1]) / 2, times).tolist()


@dataclass
class SplitRun:
    solution: Solution
    changes: Real
    """The most that each further run changed the field, or half of that for a series."""
    step: float
    """The longest that the first run took."""


def split_run(
    grid: Grid,
    request: Request,
    longest: float,
    counts: Sequence[int],
    progress: Progress,
    look: Callable[[int, Complex], None] = lambda level, values: None,
    outflow: bool = True,
) -> SplitRun:
    """`look` is shown the first run's scaled values at each recorded level."""
    stepper, table = Stepper(grid, counts, outflow), extrapolation(counts)
    runs = [Strang(stepper, count) for count in counts]
    stops, times = stops_of(grid, request.times, request.snapshots), request.times
    levels = {stop: level for level, stop in enumerate(nearest(stops, times))}
    slots: dict[int, list[int]] = {}
    for slot, stop in enumerate(nearest(stops, request.snapshots)):
        slots.setdefault(stop, []).append(slot)
    compared = {*slots, *nearest(stops, np.linspace(0, times[-1], COMPARED_LEVELS + 1))}

    series = np.empty((len(runs), 1 + 2 * len(grid.axes), len(times)))  # Energy, then outflows.
    snapshots = np.empty((len(request.snapshots), *grid.initial.shape), complex)
    mixes = np.vstack([np.diff(table, axis=0), table[-1]])
    fields = np.empty((len(runs), *grid.initial.shape), complex)
    unscale = 1 / root_weights(grid.lines)
    flat, changes = fields.reshape(len(runs), -1).view(float), np.zeros(len(runs) - 1)
    steps = steps_between(stops, longest)
    progress.begin("", int(steps.sum()))
    for stop in march(runs, stops, longest, progress):
        if stop in levels or stop in compared:
            for field, run in zip(fields, runs, strict=True):
                field[...] = run.values
        if (level := levels.get(stop)) is not None:
            series[:, 0, level] = np.vecdot(flat, flat)
            series[:, 1:, level] = [run.outflow for run in runs]
            check_finite(series[:, 0, level].sum(keepdims=True), times[level:])
            look(level, fields[0])
        if stop in compared:
            changes = np.maximum(changes, [norm(mix @ flat) for mix in mixes[:-1]])
        for slot in slots.get(stop, ()):
            scaled = (mixes[-1] @ flat).view(complex).reshape(unscale.shape)
            np.multiply(scaled, unscale, out=snapshots[slot])

    initial = series[0, 0, 0]
    *differences, best = np.tensordot(mixes, series / initial, 1)
    changes = np.maximum(changes / initial**0.5, [abs(each).max() / 2 for each in differences])
    return SplitRun(
        Solution(grid.lines, best[0], snapshots, outflow=best[1:] if outflow else None),
        changes,
        float((np.diff(stops) / steps).max()),
    )
