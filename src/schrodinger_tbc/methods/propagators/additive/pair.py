"""Two runs side by side, of which one halves the other's steps, and a run that checks the mesh."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.errors import RunError, spelt_as
from schrodinger_tbc.methods.contract import Energies, Progress, Series, Traces
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.propagators.additive.batch import Batch
from schrodinger_tbc.methods.propagators.additive.control import Control
from schrodinger_tbc.methods.propagators.additive.run import Run
from schrodinger_tbc.methods.propagators.additive.stepper import Steps
from schrodinger_tbc.methods.propagators.additive.surfaces import Outcome
from schrodinger_tbc.methods.propagators.additive.tableau import ORDER, STIFF_RESPONSE
from schrodinger_tbc.methods.propagators.protocol import CollapseError, Evolution, State
from schrodinger_tbc.parameters import REFINEMENT_MARGIN
from schrodinger_tbc.space.tensor import norm

if TYPE_CHECKING:
    from schrodinger_tbc.methods.propagators.additive.propagator import Additive

MOST_STEPS = {1: 16, 2: 12}
"""In a batch, by the number of axes. More save calls, but leave more of the drive to the explicit
part, and are lost if the batch is taken again."""
PROGRESS_STEPS = 1000
DROPPED_SAFETY = 1.25
"""On the norm of the dropped waves, as the embedded rule's response only tends to its limit."""


class Pair(Evolution):
    """Its result is the fine run's. The runs that check it take the coarse one's steps."""

    def __init__(
        self, propagator: "Additive", system: System, initial: Complex, progress: Progress
    ) -> None:
        self.propagator, self.initial, self.progress = propagator, initial, progress
        self.coarse = Run(system, initial, propagator.timeline, propagator.energies)
        self.fine, self.size = self.coarse.twin(), norm(initial) or 1.0
        self.control = Control(
            propagator.timeline.stops,
            propagator.goal.tolerance / propagator.gap_share,
            propagator.step,
            propagator.longest,
            MOST_STEPS[len(system.axes)],
            propagator.energy,
        )
        self.step_seconds, self.seconds = propagator.step_seconds(system), 0.0
        self.t = self.dropped = self.escaped = 0.0
        self.outcome = Outcome(Traces({}, {}), 0.0)
        self.batches, self.has_run_out, self.shown = list[Batch](), False, 0
        progress.begin("", PROGRESS_STEPS)

    @property
    def error(self) -> float:
        gap = self.propagator.gap_share * max(self.control.gap, self.outcome.time_gap)
        # The series lack the filtered waves, until those would have left.
        lost = self.fine.trapped / self.size + (self.fine.filtered / self.size) ** 2 / 2
        return math.hypot(gap, self.dropped) + lost

    @property
    def horizon(self) -> float:
        return self.fine.t

    def advance(self, t: float) -> None:
        while self.horizon < min(t, self.control.stops[-1]):
            self.try_batch()
        self.t = t

    def try_batch(self) -> None:
        """Take the next batch in both runs, and keep it unless it errs too much."""
        control, runs, shortest = self.control, (self.coarse, self.fine), self.shortest_step()
        is_shortest, control.step = control.step <= shortest, max(control.step, shortest)
        batch = control.next_batch(self.horizon)
        self.seconds += batch.count * self.step_seconds
        with np.errstate(all="ignore"):  # Steps that are too long may overflow.
            coarse, fine = self.coarse.attempt(batch), self.fine.attempt(batch.halved())
            records = self.coarse.record_of(coarse), self.fine.record_of(fine)
            gap, escaped = self.gap_between(coarse, fine, *records)
            local_errors = coarse.local_errors.sum() / STIFF_RESPONSE / self.size
            dropped = self.dropped_by(fine)
        excess = control.excess(batch, gap, local_errors)
        excess = max(excess, self.excess_of_dropping(dropped))
        if excess < math.inf:
            control.energy = self.energy_of(fine)
        if excess > 1 and not is_shortest:
            return control.reject(batch, excess)
        if excess == math.inf:
            raise RunError(
                f"so long a run would take too many steps near t = {spelt_as('time', batch.start)}"
            )
        self.check_collapse(fine)
        control.accept(batch, gap, local_errors, coarse.drift)
        for run, steps, record in zip(runs, (coarse, fine), records, strict=True):
            run.accept(steps, *record)
        self.batches.append(batch)
        self.dropped, self.escaped = math.hypot(self.dropped, dropped), escaped
        self.has_run_out |= is_shortest
        if batch.end == control.stops[-1] and self.fine.transforms.size:
            self.outcome = self.fine.surface.outcome(
                self.fine.transformed, self.coarse.transformed, self.size
            )
        # A run ends when it has spent its time, however short its steps have been so far.
        share = max(
            batch.end / control.stops[-1], min(self.seconds / self.propagator.goal.seconds, 1)
        )
        self.progress.advance(done := int(PROGRESS_STEPS * share) - self.shown)
        self.shown += done
        return None

    def shortest_step(self) -> float:
        """Return the step below which a run is no longer followed, for lack of time."""
        seconds = self.propagator.goal.seconds
        t_max, left = self.control.stops[-1], max(seconds - self.seconds, seconds / 10)
        even = (t_max - self.horizon) * self.step_seconds / left
        # At first there is time for short steps, in the hope that they will not be needed for long.
        return even * min(2 * self.seconds / seconds, 1) ** 2

    def gap_between(self, coarse: Steps, fine: Steps, *records: tuple) -> tuple[float, float]:
        """Return the largest gap in the field or the outflow, and the difference that has left.

        That difference counts only for spectra, which gather all of it.
        """
        (own, own_traces), (other, other_traces) = records
        differences = fine.states[::2] - coarse.states
        squares = np.vecdot(differences, differences).real  # An error in a tail may come back.
        outflows = other.outflow + fine.batch.integrals(other.fluxes)[::2]
        outflows -= own.outflow + coarse.batch.integrals(own.fluxes)
        escaped = self.escaped
        if self.fine.transforms.size and not self.propagator.energies.frame:
            fluxes = self.fine.phase.fluxes(other_traces[::2] - own_traces)
            escaped += coarse.batch.step * abs(fluxes[1:]).sum()
        gap = max(squares.max(), escaped) ** 0.5 / self.size
        gap = max(gap, abs(outflows).max() / 2 / self.size**2)
        return float(gap) if np.isfinite(squares).all() else math.inf, escaped

    def dropped_by(self, steps: Steps) -> float:
        """Return the norm of the waves that are so fast that both runs lose them at once.

        They arise at the start and at a switch, and show in the first step's local error alone.
        """
        if steps.batch.start not in self.control.stops:
            return 0.0
        first, usual = steps.local_errors[0], np.median(steps.local_errors)
        return DROPPED_SAFETY * math.sqrt(max(first**2 - usual**2, 0)) / STIFF_RESPONSE / self.size

    def excess_of_dropping(self, dropped: float) -> float:
        """Return what a batch drops, over its share of what may still be dropped."""
        allowed, stops = self.propagator.leeway * self.propagator.goal.tolerance, self.control.stops
        left = max(allowed**2 - self.dropped**2, allowed**2 / len(stops))
        return dropped / math.sqrt(left / np.count_nonzero(stops > self.horizon))

    def energy_of(self, steps: Steps) -> float:
        """Return the rate at which the field in the box turns its phase, at the batch's end."""
        before, last = steps.states[-2:]
        overlap = np.vdot(before, last * self.fine.stepper.is_node)
        return steps.batch.energy - float(np.angle(overlap)) / steps.batch.step

    def check_collapse(self, steps: Steps) -> None:
        nodes, strengths = self.fine.phase.drive.self_action
        if (abs(steps.states[-1, nodes]) ** 2 * -strengths > self.propagator.deepest_well).any():
            raise CollapseError(steps.batch.end, self.fine.system.points)

    def state(self) -> State:
        if not self.t:
            return State(self.initial)
        return State(self.fine.values(self.t))

    def checked_state(self, state: State) -> State:
        return State(self.coarse.values(self.t)) if self.t else state

    def checker(self) -> "Following":
        return Following(self.propagator, self.batches)

    def series(self, times: Real) -> Series:
        self.advance(times[-1])
        energy, outflow, *_ = self.fine.series(times)
        assert outflow is not None
        return Series(energy / self.size**2, outflow / self.size**2)

    def traces(self) -> Traces:
        return self.outcome.traces

    @property
    def boundary_error(self) -> float:
        return self.outcome.boundary_error

    @property
    def attributes(self) -> dict[str, float]:
        steps = 2 * sum(batch.count for batch in self.batches)
        return {"time_step": self.horizon / steps, "time_order": ORDER}

    def refined(self, tolerance: float) -> "Additive | None":
        """Return a lower goal, unless the run has already taken all the time that it may."""
        goal = self.propagator.goal
        if self.has_run_out:
            return None
        lower = goal.tolerance * tolerance / (self.error or tolerance) / REFINEMENT_MARGIN
        return replace(self.propagator, goal=goal._replace(tolerance=lower))


@dataclass(frozen=True, eq=False)
class Following:
    """It starts runs that take the batches of another, which must be ahead of them."""

    propagator: "Additive"
    batches: list[Batch]

    def start(self, system: System, initial: Complex, progress: Progress) -> "Follower":
        return Follower(
            Run(system, initial, self.propagator.timeline, Energies()), initial, self.batches
        )


class Follower:
    def __init__(self, run: Run, initial: Complex, batches: list[Batch]) -> None:
        self.run, self.initial, self.batches, self.taken, self.t = run, initial, batches, 0, 0.0

    def advance(self, t: float) -> None:
        while self.run.t < t and self.taken < len(self.batches):
            self.run.move_on(self.run.attempt(self.batches[self.taken]))
            self.taken += 1
        self.t = t

    def state(self) -> State:
        return State(self.run.values(self.t) if self.t else self.initial)
