"""One run of given batches, with all that is recorded of it."""

from copy import copy
from typing import NamedTuple

import numpy as np
from scipy import sparse

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.boundary.approximant import OMEGA
from schrodinger_tbc.methods.contract import Energies, Series
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.operator.drive import Drive
from schrodinger_tbc.methods.propagators.additive.batch import Batch
from schrodinger_tbc.methods.propagators.additive.stepper import Stepper, Steps
from schrodinger_tbc.methods.propagators.additive.surfaces import Transformed, surface_for
from schrodinger_tbc.methods.propagators.sparse_system import SparseSystem
from schrodinger_tbc.methods.propagators.traces import Faces
from schrodinger_tbc.methods.propagators.transients import without_transients
from schrodinger_tbc.problems.analysis.history import History
from schrodinger_tbc.problems.filtered import LowPass
from schrodinger_tbc.space.tensor import norm


class Timeline(NamedTuple):
    """What a run must know of how its terms change."""

    stops: Real
    """From 0 to t_max, with the times at which a term switches."""
    history: History
    """V's."""
    negligible: float
    """A change in V that does not matter."""
    band: LowPass | None
    lowest: float
    """The filter for transients, if there are any, and the level from which it counts."""


class Phase:
    """The operator and its drive from a time on, for as long as V's hard walls stay as they are."""

    def __init__(self, system: System, timeline: Timeline, start: float) -> None:
        stops, history, negligible, *_ = timeline
        self.end = float(stops[stops > start][0] if history.walls_switch else stops[-1])
        t = (start + self.end) / 2 * history.walls_switch
        self.sparse, self.faces = SparseSystem(system, t), Faces(system)
        self.drive = Drive(system, self.sparse.operator, t, history, stops, negligible)
        probes = (each for side in self.faces.shapes for each in self.sparse.probes[side])
        self.probes = sparse.vstack([self.sparse.operator.kinetic[:0], *probes], "csr")

    def stepper(self) -> Stepper:
        return Stepper(self.drive, self.sparse.mirrors)

    def traces(self, states: Complex) -> Complex:
        """Return T and F on (time, trace)."""
        return (self.probes @ states.T).T

    def fluxes(self, traces: Complex) -> Real:
        """Return the flux outwards on (time, side)."""
        fluxes = np.zeros((len(traces), 2 * len(self.sparse.system.axes)))
        for side, face in self.faces.split(traces).items():
            trace, force = face.reshape(len(face), 2, -1).swapaxes(0, 1)
            fluxes[:, side] = 2 * (OMEGA * np.vecdot(trace, force)).real
        return fluxes


class Record(NamedTuple):
    batch: Batch
    energy: Real
    fluxes: Real
    outflow: Real
    """At the batch's start."""


class Run:
    def __init__(
        self, system: System, initial: Complex, timeline: Timeline, energies: Energies
    ) -> None:
        self.system, self.timeline, self.energies = system, timeline, energies.values
        self.phase = Phase(system, timeline, 0.0)
        self.stepper, padded = self.phase.stepper(), np.zeros(system.shape, complex)
        padded[system.nodes] = initial
        self.last = whole = padded.ravel()[self.phase.sparse.entries]
        if timeline.band:
            self.last = without_transients(self.phase.sparse, whole, timeline.band, timeline.lowest)
        self.filtered = norm(whole - self.last)
        self.t, self.trapped, self.records = 0.0, 0.0, list[Record]()
        self.outflow = np.zeros(2 * len(system.axes))
        self.surface = surface_for(system, energies, float(timeline.stops[-1]))
        self.transforms = np.zeros((len(self.energies), self.surface.size), complex)

    def twin(self) -> "Run":
        """Return a run for other steps, which shares the operator and the drive while they last."""
        other = copy(self)
        other.stepper, other.records = self.phase.stepper(), []
        return other

    def attempt(self, batch: Batch) -> Steps:
        if batch.start >= self.phase.end:
            padded = self.phase.sparse.padded(self.last).ravel()
            self.phase = Phase(self.system, self.timeline, batch.start)
            self.stepper, entries = self.phase.stepper(), self.phase.sparse.entries
            # A hard wall that appears would hold what lies there.
            self.last = padded[entries]
            self.trapped = self.trapped + norm(np.delete(padded, entries))
        return self.stepper.taken(batch, self.last)

    def record_of(self, steps: Steps) -> tuple[Record, Complex]:
        """Return the series at a batch's samples, and the traces."""
        traces = self.phase.traces(steps.states)
        energy = np.vecdot(steps.states, steps.states * self.stepper.is_node).real
        return Record(steps.batch, energy, self.phase.fluxes(traces), self.outflow), traces

    def move_on(self, steps: Steps) -> None:
        self.steps, self.last, self.t = steps, steps.last, steps.batch.end

    def accept(self, steps: Steps, record: Record, traces: Complex) -> None:
        batch = steps.batch
        self.move_on(steps)
        self.outflow = self.outflow + batch.integrals(record.fluxes)[-1]
        self.records.append(record)
        if self.transforms.size:
            samples = self.surface.samples(batch, steps.states, traces)
            self.transforms = self.transforms + batch.transform(samples, self.energies)
            self.transformed = Transformed(
                self.transforms, samples[-1] * batch.phase(batch.end), self.last
            )

    def values(self, t: float) -> Complex:
        """Return the scaled values at the nodes, at a time of the latest batch."""
        return self.phase.sparse.values(self.steps.batch.state(t, self.steps.states))

    def series(self, times: Real) -> Series:
        """Return them as squared norms, and not as shares."""
        groups = np.split(times, np.searchsorted(times, [r.batch.start for r in self.records[1:]]))
        pairs = [pair for pair in zip(self.records, groups, strict=True) if len(pair[1])]
        energy = np.concatenate([r.batch.interpolation(t) @ r.energy for r, t in pairs])
        outflow = np.vstack([r.outflow + r.batch.integration(t) @ r.fluxes for r, t in pairs])
        return Series(energy.clip(min=0), outflow.T)
