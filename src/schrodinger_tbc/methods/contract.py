"""What every solver is given, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.errors import RunError, spelt_as
from schrodinger_tbc.methods.catalogue import Method
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.motion import Motion
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.line import Line
from schrodinger_tbc.space.tensor import interpolated

FILTERED = "filtered_share"
"""The attribute of a run whose initial field lost its shortest waves."""


Findings = dict[str, NDArray]
"""By the name of their variable in the run's file, for an initial field with the norm 1."""


@dataclass(frozen=True, eq=False)
class Questions:
    """What is asked for beside the field, the energy and the outflow."""

    energies: Real | None = None
    wavenumbers: Sequence[Real] = ()
    observables: Mapping[str, SpatialFunction] = field(default_factory=dict)
    overlaps: Mapping[str, SpatialFunction] = field(default_factory=dict)


class Measurement(Protocol):
    """An observer's record of one run."""

    def look(self, t: float, values: Complex) -> None:
        """At √w u on the nodes."""

    def findings(self) -> tuple[Findings, float]:
        """With the error that the measuring itself adds to them."""


def merged_findings(measurements: Sequence[Measurement]) -> tuple[Findings, float]:
    """With the largest of their errors."""
    findings, largest = Findings(), 0.0
    for found, error in (measurement.findings() for measurement in measurements):
        findings, largest = findings | found, max(largest, error)
    return findings, largest


class Observer(Protocol):
    """It measures the field in the box while a run goes on."""

    def times(self, lines: Sequence[Line]) -> Real:
        """At which it must see the field."""

    def start(self, lines: Sequence[Line]) -> Measurement: ...


class Energies(NamedTuple):
    """At which a run is to transform its traces, by ĝ(E) = ∫ g(t) e^{iEt} dt."""

    values: NDArray = np.empty(0)
    widths: Real = np.empty(0)
    """Of the interval that each stands for."""
    frame: Motion | None = None
    """If the traces are wanted far out in the tails, the frame in which they are at rest there."""


class Traces(NamedTuple):
    """T and F, times the root weights of the other axes. Each is by the number of an open side."""

    transforms: dict[int, Complex]
    """On (energy, T or F, the side's nodes…)."""
    last: dict[int, Complex]
    """At t_max, on (T or F, the side's nodes…)."""


class Detector(Protocol):
    """It measures what has left the box, from the traces of a finished run."""

    @property
    def energies(self) -> Energies: ...

    @property
    def flaw(self) -> float:
        """The error that is known before any run."""

    def read(self, problem: Problem, solution: "Solution", traces: Traces) -> Findings:
        """The traces are at its own energies."""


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
    questions: Questions = field(default_factory=Questions)
    observers: Sequence[Observer] = ()
    detectors: Sequence[Detector] = ()
    """The solver sets these two up, to answer the questions."""
    is_dense: bool = False
    """Whether graded meshes are ruled out."""

    def with_only(self, snapshots: Real) -> "Request":
        """For a run that is merely compared with another."""
        return replace(self, snapshots=snapshots, questions=Questions(), observers=(), detectors=())

    def stops(self, lines: Sequence[Line]) -> Real:
        """The times at which the field is needed."""
        return np.unique(np.r_[self.snapshots, *(each.times(lines) for each in self.observers)])

    @property
    def energies(self) -> Energies:
        """Those of each detector in turn."""
        if not self.detectors:
            return Energies()
        values, widths, frames = zip(*(each.energies for each in self.detectors), strict=True)
        return Energies(np.concatenate(values), np.concatenate(widths), frames[0])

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
    initial_norm: float = 1.0
    findings: Findings = field(default_factory=dict)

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
        raise RunError(
            f"the result is not finite at t = {spelt_as('time', times[finite.argmin()], 6)}"
        )
