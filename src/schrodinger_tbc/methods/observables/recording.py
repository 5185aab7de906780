"""The one loop that records a run's states, whichever propagator makes them."""

from collections.abc import Iterator

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.contract import Progress, Request, Solution
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.propagators.protocol import Evolution, Propagator, State
from schrodinger_tbc.space.tensor import root_weights

NO_TIMES = np.empty(0)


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
        self.snapshots = np.empty((len(request.snapshots), *system.points), complex)
        self.solution: Solution | None = None
        self.pauses = states(self.evolution, self.snapshots, system, request, pauses)
        """Each item is a time and the state then. A loop over them may be resumed."""

    def misses(self, tolerance: float) -> bool:
        """For the error in time, so far."""
        return self.evolution.error > tolerance

    def discard(self) -> None:
        """Free its memory before another run takes its place."""
        del self.evolution, self.snapshots, self.pauses, self.solution

    def finish(self) -> Solution:
        if self.solution is None:
            for _ in self.pauses:
                pass
            series = self.evolution.series(self.request.times)
            chosen = {"propagator": self.propagator.name} | self.propagator.attributes
            self.solution = Solution(self.system.lines, series, self.snapshots, chosen)
        return self.solution


def states(
    evolution: Evolution, snapshots: Complex, system: System, request: Request, pauses: Real
) -> Iterator[tuple[float, State]]:
    slots = {t: slot for slot, t in enumerate(request.snapshots.tolist())}
    unscale, wanted = 1 / root_weights(system.lines), set(pauses.tolist())
    for t in sorted({*slots, *wanted}):
        evolution.advance(t)
        state = evolution.state()
        if t in slots:
            np.multiply(state.values, unscale, out=snapshots[slots[t]])
        if t in wanted:
            yield t, state
