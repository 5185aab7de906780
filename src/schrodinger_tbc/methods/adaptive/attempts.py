"""How long to follow an attempt and what to aim at next, both in space and in time."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from schrodinger_tbc.parameters import REFINEMENT_MARGIN, ROUNDING_FLOOR


class Outcome(NamedTuple):
    error: float = math.inf
    time: float = 0.0
    """How far the attempt was followed."""

    def is_rounding(self, before: "Outcome", rounding: float = ROUNDING_FLOOR) -> bool:
        """Whether a tiny error has hardly fallen in a finer attempt that ran no further."""
        return (
            before.error / REFINEMENT_MARGIN**0.5 < self.error < rounding
            and self.time <= before.time
        )


def follow(times: Iterable[float], has_failed: Callable[[], bool] | None = None) -> float:
    """Follow a run to its end, or to twice the time of its failure, so that the error can show.

    Returns the time that it reached. It can be resumed.
    """
    t, deadline = 0.0, math.inf
    for t in times:
        if has_failed and has_failed():
            deadline = min(deadline, 2 * t)
        if t >= deadline:
            break
    return t


def ever_looser(goal: float, error: float) -> Iterator[float]:
    """The goal, and then looser ones, as long as they would be a real gain on the error."""
    factor = REFINEMENT_MARGIN**0.5
    yield goal
    while (goal := goal * factor) * factor < error:
        yield goal
