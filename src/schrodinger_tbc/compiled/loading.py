"""Kernels are loaded only by the runs that use them, as Numba takes longer than many a solve."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pkgutil import resolve_name
from typing import Any

LOADING = {time.perf_counter: 0.0, time.process_time: 0.0}
"""The seconds so far, by each clock, of loading and of other work that is no part of a solve."""


@contextmanager
def untimed() -> Iterator[None]:
    started = {clock: clock() - spent for clock, spent in LOADING.items()}
    yield
    LOADING.update({clock: clock() - start for clock, start in started.items()})


def loaded(name: str) -> Any:
    """For a name such as "methods.solver:solve" in this package, whose import may compile."""
    with untimed():
        return resolve_name(f"schrodinger_tbc.{name}")
