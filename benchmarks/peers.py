"""The time to a given error: TBC-NP-EXP against split-step Fourier with an absorbing layer.

A time covers set-up and all frames on the method's own grid. Only the run to a tolerance also pays
for its choices and its estimate.
"""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from benchmarks.cases import CASES, Case
from benchmarks.contenders import Absorbing, Frames
from benchmarks.measure import header, row
from benchmarks.tuning import plain_steps, stored

TURNS, REPEATED_SECONDS = 40, 8
"""Contenders take turns, and each is repeated until it has had about so long."""
MAX_PLAIN_WORK = 3e9
"""Unknowns times steps. Plain Strang is not run beyond this, which takes minutes."""


def to_tolerance(case: Case, target: float) -> Frames:
    solution = case.solved(target)
    return list(solution.lines), solution.snapshots


def plain(settings: Absorbing, case: Case, target: float) -> Absorbing | None:
    """Strang alone, on the tuned box. That has little error to spare, so steps may be added."""
    steps = plain_steps(settings, case, target) if settings.runs > 1 else settings.steps
    while steps * case.frames * settings.size**case.dimensions < MAX_PLAIN_WORK:
        found = replace(settings, steps=steps, runs=1)
        if case.error(*found.run(case)) <= target:
            return found
        steps = math.ceil(1.15 * steps)
    return None


def race(runs: list[Callable[[], Frames]], case: Case, target: float) -> list[float]:
    """Each one's best time."""
    times: list[list[float]] = [[] for _ in runs]
    for _ in range(TURNS):
        for run, taken in zip(runs, times, strict=True):
            if sum(taken) < REPEATED_SECONDS:
                started = time.perf_counter()
                result = run()
                taken.append(time.perf_counter() - started)
                if len(taken) == 1 and (error := case.error(*result)) > target:
                    raise RuntimeError(f"{run} reaches only {error:.1e}")
    return list(map(min, times))


def peers() -> None:
    header(
        *("case", "error", "to a tolerance", "tuned", "absorber, extrapolated", "absorber, Strang"),
        *("tolerance over tuned", "tuned against extrapolated", "tolerance against Strang"),
    )
    for case in CASES:
        for target in case.targets:
            ours, theirs = stored(case, target)
            strang = plain(theirs, case, target)
            contenders = [ours, theirs] + [strang] * (strang not in (None, theirs))
            runs = [
                partial(to_tolerance, case, target),
                *(partial(c.run, case) for c in contenders),
            ]
            searched, own, rival, *rest = race(runs, case, target)
            slow = (rest or [rival])[0]
            row(
                *(case.name, f"{target:.0e}", f"{searched:.2f} s"),
                *(f"{own:.2f} s ({ours})", f"{rival:.2f} s ({theirs})"),
                f"{slow:.2f} s" if strang else "not run",
                f"{searched / own:.1f}×",
                f"{rival / own:.2g}×",
                f"{slow / searched:.2g}×" if strang else "–",
            )
