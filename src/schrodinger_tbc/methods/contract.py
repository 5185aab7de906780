"""What every solver is given, and what it gives back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, Protocol

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.errors import RunError
from schrodinger_tbc.methods.catalogue import Method
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.line import Line
from schrodinger_tbc.space.tensor import interpolated

FILTERED = "filtered_share"
"""The attribute of a run whose initial field lost its shortest waves."""


@dataclass(frozen=True, eq=False)
class Request:
    method: Method
    times: Real
    """When to record the series: evenly, from 0 to t_max."""
    snapshots: Real
    """When to keep the field. Without a tolerance, these are among `times`."""
    points: tuple[int, ...]
    """With a tolerance, the most that the result may have."""
    tolerance: float | None
    pade_order: int
    pade_scale: float | Literal["auto", "band"]
    layer_points: int = 0
    is_level: bool = False
    """Whether V is meant to be level outside the box, whatever its formula says there."""

    @property
    def dt(self) -> float:
        return float(self.times[1])

    @property
    def snapshot_levels(self) -> list[int]:
        return [round(t / self.dt) for t in self.snapshots]


class Series(NamedTuple):
    """At the recorded times. Squared norms are those over the box, divided by the initial one."""

    energy: Real
    outflow: Real | None = None
    """On (side, time)."""
    error: Real | None = None
    exact_energy: Real | None = None


@dataclass
class Solution:
    lines: Sequence[Line]
    series: Series
    snapshots: Complex
    """The field at the lines' nodes."""
    chosen: dict[str, Any] = field(default_factory=dict)
    """What the solver settled for itself, by the name of its attribute in the run's file."""
    errors: dict[str, float] = field(default_factory=dict)
    """With a tolerance, the parts of the error estimate."""

    def on(self, lines: Sequence[Line]) -> "Solution":
        if list(lines) == list(self.lines):
            return self
        return replace(self, lines=lines, snapshots=self.snapshots_at([n.points for n in lines]))

    def snapshots_at(self, axes: Sequence[Real]) -> Complex:
        return interpolated(self.lines, self.snapshots, axes)


class Progress(Protocol):
    def expect(self, seconds: float) -> None:
        """Say how long the work that is about to start should take."""

    def begin(self, stage: str, total: int) -> None: ...

    def advance(self, count: int = 1) -> None: ...


class Silent:
    def expect(self, seconds: float) -> None:
        pass

    def begin(self, stage: str, total: int) -> None:
        pass

    def advance(self, count: int = 1) -> None:
        pass


Solver = Callable[[Problem, Request, Progress], Solution]
"""It raises RunError if the work cannot be finished, and issues AccuracyWarnings."""


def check_finite(series: Real, times: Real) -> None:
    if not (finite := np.isfinite(series)).all():
        raise RunError(f"the result is not finite at t = {times[finite.argmin()]:g}")
