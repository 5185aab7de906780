"""Kernels are loaded only by the runs that use them, as Numba takes longer than many a solve."""

import time
from pkgutil import resolve_name
from typing import Any

LOADING = {time.perf_counter: 0.0, time.process_time: 0.0}
"""The seconds that it has taken so far, by each clock. They are no part of a solve's time."""


def loaded(name: str) -> Any:
    """For a name such as "methods.solver:solve" in this package, whose import may compile."""
    started = {clock: clock() - spent for clock, spent in LOADING.items()}
    found = resolve_name(f"schrodinger_tbc.{name}")
    LOADING.update({clock: clock() - start for clock, start in started.items()})
    return found
