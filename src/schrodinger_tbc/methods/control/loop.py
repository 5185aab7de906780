"""The loop of refinement. It knows a trial only by how far that misses its goal."""

import math
from collections.abc import Callable
from enum import Enum, auto
from typing import Generic, NamedTuple, TypeVar

from schrodinger_tbc.parameters import MAX_ATTEMPTS

Trial = TypeVar("Trial")
REAL_PROGRESS = 2
"""The factor by which the excess must fall within the patience. Less may be chance."""


class Cause(Enum):
    """Why a search ended short of its goal."""

    POINTS = auto()
    SNAPSHOTS = auto()
    MEMORY = auto()
    SECONDS = auto()
    STEPS = auto()
    TAIL = auto()
    ROUNDING = auto()
    ATTEMPTS = auto()


class Refinement(NamedTuple, Generic[Trial]):
    best: Trial
    """The trial with the least excess."""
    last: Trial
    history: list[float]
    """The excess of each trial in turn."""
    cause: Cause | None


def refine(
    trial: Trial,
    excess_of: Callable[[Trial], float],
    improved: Callable[[Trial], Trial | Cause | None],
    patience: int,
    attempts: int = MAX_ATTEMPTS,
) -> Refinement[Trial]:
    """Improve a trial until its excess, which is its error over its goal, is at most 1.

    `improved` makes the next trial, or says what stands in its way, or gives None if nothing is
    left to improve. The loop also gives up after so many `attempts`, or once the last `patience` of
    them have made no real progress.
    """
    best, history = trial, [excess_of(trial)]
    while history[-1] > 1:
        earlier = min(history[:-patience], default=math.inf)
        if len(history) >= attempts or REAL_PROGRESS * min(history) > earlier:
            return Refinement(best, trial, history, Cause.ATTEMPTS)
        if (following := improved(trial)) is None or isinstance(following, Cause):
            return Refinement(best, trial, history, following)
        trial, excess = following, excess_of(following)
        best = trial if excess < min(history) else best
        history.append(excess)
    return Refinement(best, trial, history, None)
