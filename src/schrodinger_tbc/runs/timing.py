"""The conditions in which a solver runs, and what a file records of them."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from threadpoolctl import threadpool_limits

from schrodinger_tbc.compiled.loading import LOADING
from schrodinger_tbc.errors import recorded_warnings, spelling, without_warnings
from schrodinger_tbc.methods.contract import Progress
from schrodinger_tbc.runs.progress import Deadline, OutOfTimeError
from schrodinger_tbc.runs.units.scales import Scales
from schrodinger_tbc.threads import POOL_VARIABLES


def thread_limit() -> Any:
    """NumPy and SciPy each have a pool of threads, and on small matrices the two fight."""
    return threadpool_limits(None if any(name in os.environ for name in POOL_VARIABLES) else 1)


@contextmanager
def conditions(earlier_warnings: Sequence[str], scales: Scales | None) -> Iterator[dict[str, Any]]:
    """It yields attributes for the file, which afterwards hold all the warnings."""
    attrs: dict[str, Any] = {}
    with (
        recorded_warnings() as warnings,
        thread_limit(),
        spelling(scales.spelt if scales else None),
    ):
        yield attrs
    if said := [*earlier_warnings, *warnings]:
        attrs["warnings"] = "\n".join(said)


@contextmanager
def timed(attrs: dict[str, Any]) -> Iterator[None]:
    clocks = {"solve_seconds": time.perf_counter, "cpu_seconds": time.process_time}
    started = {name: clock() - LOADING[clock] for name, clock in clocks.items()}
    yield
    attrs |= {name: clock() - LOADING[clock] - started[name] for name, clock in clocks.items()}


class Forecast(NamedTuple):
    seconds: float
    """As counted beforehand."""
    work: Callable[[Progress], object]

    def clocked(self, most: float) -> float:
        """The processor time that the work really takes. It is broken off after about so long."""
        attrs: dict[str, Any] = {}
        with thread_limit(), without_warnings(), timed(attrs), suppress(OutOfTimeError):
            self.work(Deadline(most))
        return attrs["cpu_seconds"]
