"""Time to a given error over 255 frames: TBC-NP-EXP against split-step Fourier, each at its best.

Every time covers set-up and all frames on the method's own grid, but not tuning or the error.
With a barrier all three share Strang's error, so they are tuned against a reference with their own
time step, to half the target, and then get as many steps as the target needs.
"""

import math
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

import schrodinger_tbc
from benchmarks import fourier
from benchmarks.cases import CASES, FRAMES, Case, Frames
from benchmarks.measure import header, row
from schrodinger_tbc.space.grid import Axis

TARGETS = 1e-4, 1e-6, 1e-8
POINTS, ORDERS = range(32, 257, 8), (4, 6, 8, 12, 16, 20, 24, 32, 40, 60, 80)


class Trial(NamedTuple):
    error: float
    seconds: float
    grid: str


Solver = Callable[[int, Frames], Trial]
"""A tuned method: from the steps to a frame and a reference, to its result."""


def transparent(case: Case, points: int, order: int, substeps: int, truth: Frames) -> Trial:
    interval = -case.half_width, case.half_width
    with warnings.catch_warnings(action="ignore", category=schrodinger_tbc.AccuracyWarning):
        run = schrodinger_tbc.solve(
            initial=case.initial,
            potential=case.potential if case.barrier else None,
            domain=interval,
            points=points,
            pade_order=order,
            t_max=case.t_max,
            nt=FRAMES * substeps + 1,
            snapshots=case.times,
        )
    frames, axis = run.u_real.values + 1j * run.u_imag.values, Axis(interval, points, 1)
    error = case.error(frames, truth(axis.points), axis.weights)
    return Trial(error, run.solve_seconds, f"{points}², K = {order}")


def periodic(box: fourier.Box, substeps: int, truth: Frames) -> Trial:
    box = replace(box, substeps=box.substeps * substeps)
    started = time.perf_counter()
    frames = box.frames()
    seconds, x = time.perf_counter() - started, box.x[box.inside]
    return Trial(box.case.error(frames, truth(x), np.full(len(x), box.spacing)), seconds, str(box))


def tune_transparent(case: Case, budgets: list[float], truth: Frames) -> Iterator[Solver]:
    @cache
    def error(points: int, order: int) -> float:
        return transparent(case, points, order, 1, truth).error

    for budget in budgets:
        points = next(n for n in POINTS if error(n, ORDERS[-1]) < budget)
        order = next(k for k in ORDERS if error(points, k) < budget)
        yield partial(transparent, case, points, order)


def tune_periodic(
    case: Case, budgets: list[float], truth: Frames, absorbing: bool
) -> Iterator[Solver]:
    for budget in budgets:
        boxes = fourier.candidates(case, absorbing, budget)
        yield partial(periodic, next(b for b in boxes if periodic(b, 1, truth).error <= budget))


def race(solver: Solver, substeps: int, truth: Frames, target: float) -> Trial:
    """The best of up to three timings, with more steps if the target needs them."""
    for more in (1, 1.2, 1.5, 2):
        if (trial := solver(count := math.ceil(more * substeps), truth)).error <= target:
            break
    else:
        raise RuntimeError(f"{trial.grid} reaches only {trial.error:.1e}")
    repeats = [solver(count, truth) for _ in range(2 if trial.seconds < 3 else 0)]
    return min([trial, *repeats], key=lambda each: each.seconds)


def peers() -> None:
    header("case", "error", "TBC-NP-EXP", "absorbing layer", "padded box", "best peer over TBC")
    for case in CASES:
        truth: Frames = case.free_frames
        same_step, budgets, substeps = truth, list(TARGETS), [1] * len(TARGETS)
        if case.barrier:
            # Richardson's extrapolation removes the splitting error.
            truth = fourier.reference(case, [4, 8], [-1 / 3, 4 / 3])
            same_step, budgets = fourier.reference(case, [1], [1]), [t / 2 for t in TARGETS]
            axis = Axis((-case.half_width, case.half_width), 128, 1)
            splitting = case.error(same_step(axis.points), truth(axis.points), axis.weights)
            substeps = [math.ceil(math.sqrt(splitting / (0.8 * target))) for target in TARGETS]
        tuned = [
            tune_transparent(case, budgets, same_step),
            tune_periodic(case, budgets, same_step, absorbing=True),
            tune_periodic(case, budgets, same_step, absorbing=False),
        ]
        for target, count, *solvers in zip(TARGETS, substeps, *tuned, strict=True):
            ours, *others = trials = [race(solver, count, truth, target) for solver in solvers]
            ratio = min(other.seconds for other in others) / ours.seconds
            cells = [f"{trial.seconds:.2f} s ({trial.grid})" for trial in trials]
            row(case.name, f"{target:.0e}", *cells, f"{ratio:.2g}×")
