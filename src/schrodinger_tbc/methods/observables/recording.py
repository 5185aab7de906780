"""The one loop that records a run's states, whichever propagator makes them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.contract import (
    Measurement,
    Progress,
    Request,
    Series,
    Solution,
    Traces,
    merged_findings,
)
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.propagators.protocol import Evolution, Propagator, State
from schrodinger_tbc.space.tensor import norm, root_weights

NO_TIMES = np.empty(0)
Look = Callable[[float, Complex], object]


class Recording:
    """A run that keeps its snapshots, and pauses at further times for its caller to look at it."""

    def __init__(
        self,
        propagator: Propagator,
        system: System,
        initial: Complex,
        request: Request,
        progress: Progress,
        pauses: Real = NO_TIMES,
    ) -> None:
        self.propagator, self.system, self.request = propagator, system, request
        self.evolution = propagator.start(system, initial, progress)
        self.size = norm(initial) or 1.0
        self.snapshots = np.empty((len(request.snapshots), *system.points), complex)
        self.measurements = [observer.start(system.lines) for observer in request.observers]
        self.solution: Solution | None = None
        self.traces, self.measuring_error = Traces({}, {}), 0.0
        viewers = [(request.snapshots, keeper(self.snapshots, system))]
        viewers += [
            (observer.times(system.lines), partial(scaled_look, measurement, 1 / self.size))
            for observer, measurement in zip(request.observers, self.measurements, strict=True)
        ]
        self.pauses = states(self.evolution, viewers, pauses)
        """Each item is a time and the state then. A loop over them may be resumed."""

    def misses(self, tolerance: float) -> bool:
        """For the error in time, so far."""
        return self.evolution.error > tolerance

    def discard(self) -> None:
        """Free its memory before another run takes its place."""
        del self.evolution, self.snapshots, self.pauses, self.solution, self.traces

    def finish(self) -> Solution:
        if self.solution is None:
            for _ in self.pauses:
                pass
            series = self.evolution.series(self.request.times)
            self.traces = self.evolution.traces()
            findings, self.measuring_error = merged_findings(self.measurements)
            # An observer in another frame has series of its own.
            own = {name: findings.pop(name) for name in Series._fields if name in findings}
            chosen = {"propagator": self.propagator.name} | self.propagator.attributes
            chosen |= self.evolution.attributes
            self.solution = Solution(
                self.system.lines,
                series._replace(**own),
                self.snapshots,
                chosen,
                initial_norm=self.size,
                findings=findings,
            )
        return self.solution


def keeper(snapshots: Complex, system: System) -> Look:
    slots, unscale = iter(snapshots), 1 / root_weights(system.lines)
    return lambda _, values: np.multiply(values, unscale, out=next(slots))


def scaled_look(measurement: Measurement, factor: float, t: float, values: Complex) -> None:
    measurement.look(t, factor * values)


def states(
    evolution: Evolution, viewers: Sequence[tuple[Real, Look]], pauses: Real
) -> Iterator[tuple[float, State]]:
    """Each viewer has its own times."""
    looks, wanted = defaultdict[float, list[Look]](list), set(pauses.tolist())
    for times, look in viewers:
        for t in times.tolist():
            looks[t].append(look)
    for t in sorted({*looks, *wanted}):
        evolution.advance(t)
        state = evolution.state()
        for look in looks[t]:
            look(t, state.values)
        if t in wanted:
            yield t, state
