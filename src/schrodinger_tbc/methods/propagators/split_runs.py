"""Runs of Strang's splitting that go side by side, and their extrapolation."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.contract import Progress, Series, Traces, check_finite
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.propagators import richardson
from schrodinger_tbc.methods.propagators.protocol import Evolution, State
from schrodinger_tbc.methods.propagators.splines import DEGREE
from schrodinger_tbc.methods.propagators.strang import StrangRun
from schrodinger_tbc.methods.propagators.traces import Faces, Transform
from schrodinger_tbc.parameters import (
    REFINEMENT_MARGIN,
    STALL,
)
from schrodinger_tbc.space.tensor import norm

if TYPE_CHECKING:
    from schrodinger_tbc.methods.propagators.splitting import Splitting


class SplitRuns(Evolution):
    def __init__(
        self, propagator: "Splitting", system: System, initial: Complex, progress: Progress
    ) -> None:
        self.propagator, self.progress, counts = propagator, progress, propagator.counts
        self.lengths = np.repeat(propagator.lengths, propagator.steps.astype(int))
        self.times = step_ends(propagator.stops, propagator.steps.astype(int))
        step, listening = propagator.step_on(system), propagator.listening
        self.faces = Faces(system)
        self.runs = [
            StrangRun(
                step,
                initial,
                count,
                len(self.lengths),
                listening and Transform(listening, self.faces),
            )
            for count in counts
        ]
        self.tableau = richardson.Tableau(counts)
        self.size = norm(initial) or 1.0  # A coarse grid may miss the field altogether.
        self.changes = np.zeros(len(counts) - 1)
        """The most that each further run has changed the field."""
        self.interpolation_error, self.taken = 0.0, 0
        progress.begin("", len(self.lengths))

    @property
    def error(self) -> float:
        return max(self.tableau.error(self.changes), self.interpolation_error)

    def advance(self, t: float) -> None:
        while self.taken < len(self.lengths):
            start, length = float(self.times[self.taken]), float(self.lengths[self.taken])
            if t < start + length / 2:
                return
            for run in self.runs:
                run.advance(start, length)
            self.taken += 1
            self.progress.advance()

    def state(self) -> State:
        best, changes = self.tableau.extrapolate([run.values for run in self.runs])
        check_finite(changes.sum(keepdims=True), self.times[self.taken :])
        self.changes = np.maximum(self.changes, changes / self.size)
        return State(best, self.runs[0].outflow if len(self.runs) == 1 else 0.0)

    def series(self, times: Real) -> Series:
        """Each run's are interpolated between its own substeps, and then extrapolated.

        The splitting's error in them is at most twice the field's. That of the interpolation is
        mostly the first run's, and is measured at the last run's substeps. So no choice depends on
        which times are recorded.
        """
        self.advance(times[-1])
        curves = [run.curves(self.propagator.kinks) for run in self.runs]
        if len(curves) > 1:
            samples = np.array([curve(self.runs[-1].samples[:, 0]) for curve in curves])
            change = np.tensordot(self.tableau.coarsest_change, samples, 1)
            self.interpolation_error = float(abs(change).max()) / self.size**2
        values = [curve(times).T / self.size**2 for curve in curves]
        energy, *outflow = np.tensordot(self.tableau.weights, values, 1)
        check_finite(energy, times)
        return Series(energy.clip(min=0), np.array(outflow) if outflow else None)

    def traces(self) -> Traces:
        """Each run's are transformed from its own substeps, and then extrapolated."""
        if not (listening := self.propagator.listening):
            return Traces({}, {})
        transforms = [run.transform for run in self.runs if run.transform]
        tableau, faces = self.tableau, self.faces
        totals = np.array([transform.finish() for transform in transforms])

        def size_of(mix: Real) -> float:
            return faces.escaped_norm(np.tensordot(mix, totals, 1), listening.energies) / self.size

        self.changes = np.maximum(self.changes, list(map(size_of, tableau.differences)))
        self.interpolation_error = max(self.interpolation_error, size_of(tableau.coarsest_change))
        last = tableau.weights @ [transform.last for transform in transforms]
        return faces.traces(np.tensordot(tableau.weights, totals, 1), last)

    def refined(self, tolerance: float) -> "Splitting":
        settings, step = self.propagator, self.propagator.paced_step
        aim, first = tolerance / REFINEMENT_MARGIN, step / settings.counts[0]
        # A spline converges at least as fast as this, even before it resolves the flux.
        longest = first * min(aim / (self.interpolation_error or aim), 1) ** (2 / DEGREE)
        error, changes = self.tableau.error(self.changes), self.changes
        # At a kink the order stalls, whatever the number of runs.
        if error > aim and len(changes) > 1 and changes[-1] > STALL * changes[-2]:
            shorter = first * max((aim / error) ** (1 / richardson.KINK_ORDER), 1 / 4)
            return replace(settings, step=min(shorter, longest), counts=richardson.SEQUENCES[1])
        model = richardson.ErrorModel.measured(settings.counts, step, changes)
        return settings.best(model, aim, longest)

    def step_factor(self) -> float:
        return self.propagator.check_factor(self.changes)


def step_ends(stops: Real, steps: NDArray) -> Real:
    """Even steps from each stop to the next."""
    return np.interp(np.arange(steps.sum() + 1), np.r_[0, np.cumsum(steps)], stops)
