"""Time per step, with its error, against the literal sparse-LU solver, and how it grows."""

import time
from collections.abc import Iterator
from itertools import islice
from statistics import median

from benchmarks.measure import header, measure, row
from schrodinger_tbc.methods.catalogue import METHODS, TBC_CQ
from tests.literal.solver import errors

REPEATS, LITERAL_STEPS = 3, 16
GROWING = "HF-CQ-TR", "HF-CP-TR", "TBC-NP-TR"


def literal_step_times(method: str, nt: int) -> Iterator[float]:
    """Only early steps are timed, without the set-up. Both choices favour the literal solver."""
    levels = errors(method, "CG-IIB", 4, nt, 5, (200, 200), [(-10, 10)] * 2)
    list(islice(levels, 4))
    while True:
        started = time.perf_counter()
        list(islice(levels, LITERAL_STEPS))
        yield (time.perf_counter() - started) / LITERAL_STEPS


def steps() -> None:
    header("method", "nt", "µs a step", "literal, ms a step", "ratio", "peak MB")
    for name, method in METHODS.items():
        if method.is_absorber:
            continue
        nt, repeats = (2048, 1) if method.family == TBC_CQ else (4096, REPEATS)
        baseline = literal_step_times(name if method.scheme else "TBC-NP-TR", nt)
        # In turns, so that a busy spell of the machine slows both.
        pairs = [(next(baseline), measure(name, nt)) for _ in range(repeats)]
        literal = median(slow for slow, _ in pairs)
        step = median(run.solve_seconds for _, run in pairs) / (nt - 1)
        peak = min(run.megabytes for _, run in pairs)
        row(
            name,
            nt,
            f"{step * 1e6:.0f}",
            f"{literal * 1e3:.1f}",
            f"{literal / step:.0f}×",
            f"{peak:.0f}",
        )


def growth() -> None:
    def cells(nt: int, points: int) -> Iterator[str]:
        for name in GROWING:
            run = measure(name, nt, points)
            yield f"{run.solve_seconds / (nt - 1) * 1e6:.0f} µs, {run.megabytes:.0f} MB"

    header("points, at nt = 4096", *GROWING)
    for points in (100, 200, 400, 640):
        row(f"{points}²", *cells(4096, points))
    header("nt, at 200²", *GROWING)
    for power in range(8, 17):
        row(2**power, *cells(2**power, 200))


def process() -> None:
    header("whole process, nt = 256", "seconds", "of which the solve")
    for name in (*GROWING, "TBC-NP-EXP"):
        runs = sorted((measure(name, 256) for _ in range(5)), key=lambda run: run.process_seconds)
        row(name, f"{runs[2].process_seconds:.2f}", f"{runs[2].solve_seconds:.2f}")
