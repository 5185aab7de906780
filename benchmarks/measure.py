"""Timing a whole solver process, and printing table rows."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, TypeVar

from schrodinger_tbc.runs.run_file import read_run

# A child's peak memory starts from its parent's, so a small parent runs it and reports.
LAUNCHER = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)
PEAK_UNIT = 1 if sys.platform == "darwin" else 1024
REPEATED_SECONDS = 10
Result = TypeVar("Result")


class Measurement(NamedTuple):
    solve_seconds: float
    process_seconds: float
    megabytes: float


def measure(method: str, nt: int, points: int = 200, *options: object) -> Measurement:
    with tempfile.TemporaryDirectory() as directory:
        output = Path(directory, "run.nc")
        command = [sys.executable, "-S", "-c", LAUNCHER, sys.executable, "-m", "schrodinger_tbc"]
        command += ["solve", "--method", method, "--profile", "CG-IIB", "--speed", "4"]
        command += map(str, ["--nt", nt, "--points", points, points, "--output", output, *options])
        started = time.perf_counter()
        child = subprocess.run(command, check=True, capture_output=True)
        elapsed = time.perf_counter() - started
        seconds = read_run(output).attrs["solve_seconds"]
    return Measurement(seconds, elapsed, int(child.stdout) * PEAK_UNIT / 1e6)


def timed(run: Callable[[], Result]) -> tuple[float, Result]:
    """The best of as many turns as fill some seconds."""
    times: list[float] = []
    while sum(times) < REPEATED_SECONDS and len(times) < 5:
        started = time.perf_counter()
        result = run()
        times.append(time.perf_counter() - started)
    return min(times), result


def header(*names: object) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
