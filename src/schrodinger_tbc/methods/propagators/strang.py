"""A run of Strang's splitting: a linear step between two half kicks e^{−ig|u|²Δt/2}."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.loading import loaded
from schrodinger_tbc.methods.contract import check_finite
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.propagators.protocol import CollapseError
from schrodinger_tbc.methods.propagators.splines import spline_through
from schrodinger_tbc.methods.propagators.traces import Transform
from schrodinger_tbc.space.tensor import root_weights

NARROWEST = 0.25
"""A focusing field whose |g||u|² reaches this share of (π/h)² is as narrow as the spacing."""


class StrangStep(ABC):
    """What runs on one system share, whatever number of substeps each of them takes."""

    def __init__(self, system: System, counts: Sequence[int], t_max: float, outflow: bool) -> None:
        self.system, self.counts, self.t_max, self.has_outflow = system, counts, t_max, outflow
        self.kernels = loaded("methods.propagators.kernels")
        self.rows = system.node_marks(slice(-1))
        if strength := system.hamiltonian.nonlinearity:
            self.inverse_weights = root_weights(system.lines) ** -2
            self.own_nodes = np.ix_(
                *((a.padding - 1).clip(0, len(a.line) - 1) for a in system.axes)
            )
            collapses = strength < 0 and len(system.axes) > 1
            shortest = min(line.wavenumber for line in system.lines)
            self.densest = NARROWEST * shortest**2 / -strength if collapses else math.inf

    @abstractmethod
    def fluxes(self, state: Complex) -> Real:
        """Return the flux outwards through each side."""

    @abstractmethod
    def linear(self, state: Complex, t: float, length: float, count: int) -> Complex:
        """A symmetric substep of y′ = (L − iV)y, of length/count from t. It may reuse the state."""

    def self_kick(self, state: Complex, t: float, dt: float) -> None:
        if strength := self.system.hamiltonian.nonlinearity:
            scaled = state.reshape(self.system.shape)[self.system.nodes]
            density = (scaled.real**2 + scaled.imag**2) * self.inverse_weights
            if density.max() > self.densest:
                raise CollapseError(t, density.shape)
            self.kernels.self_phase(state, density[self.own_nodes].ravel(), strength * dt / 2)

    def measure(self, state: Complex, t: float, sample: Real) -> None:
        """Fill in the time, the energy, and the flux through each side."""
        nodes = self.system.nodes[-1]
        sample[0] = t
        sample[1] = self.kernels.box_energy(
            state.reshape(len(self.rows), -1), self.rows, nodes.start, nodes.stop
        )
        if self.has_outflow:
            sample[2:] = self.fluxes(state)


class StrangRun:
    """One run of so many steps, which takes `count` substeps to each."""

    def __init__(
        self,
        step: StrangStep,
        initial: Complex,
        count: int,
        steps: int,
        transform: Transform | None,
    ) -> None:
        self.step, self.count, self.transform, system = step, count, transform, step.system
        self.state = np.zeros(math.prod(system.shape), complex)
        self.values[...] = initial
        rows, sides = (steps * count, 2 * len(system.axes)) if step.has_outflow else (steps, 0)
        self.samples, self.sampled = np.zeros((rows + 1, 2 + sides)), 0
        """What `measure` finds: after each substep if there is an outflow, or else each step."""
        self.total, self.summed = np.zeros(sides), 0
        self.measure(0.0)

    @property
    def values(self) -> Complex:
        """The scaled values at the nodes. The next step overwrites them."""
        system = self.step.system
        return self.state.reshape(system.shape)[system.nodes]

    def measure(self, t: float) -> None:
        self.step.measure(self.state, t, self.samples[self.sampled])
        self.sampled += 1
        if self.transform:
            self.transform.add(np.array([t]), (self.transform.faces.matrix @ self.state)[None])

    @property
    def outflow(self) -> Real:
        """So far, by the trapezoidal rule."""
        new = self.samples[self.summed : self.sampled]
        self.total = self.total + np.diff(new[:, 0]) @ (new[1:, 2:] + new[:-1, 2:]) / 2
        self.summed = self.sampled - 1
        return self.total

    def advance(self, t: float, length: float) -> None:
        step, dt = self.step, length / self.count
        for substep in range(self.count):
            now = t + substep * dt
            step.self_kick(self.state, now, dt)
            self.state = step.linear(self.state, now, length, self.count)
            step.self_kick(self.state, now, dt)
            if step.has_outflow or substep == self.count - 1:
                self.measure(now + dt)

    def curves(self, kinks: Sequence[float]) -> Callable[[Real], Real]:
        """A function from times to the energy and each side's outflow, on (time, series).

        The energy's spline starts anew at its `kinks`, which are among the samples' times.
        """
        times, energy = self.samples[:, :2].T
        check_finite(energy, times)
        if not self.step.has_outflow:
            return lambda t: np.interp(t, times, energy)[:, None]
        ends = np.unique([0, *(abs(times - t).argmin() for t in kinks), len(times) - 1])
        pieces = [spline_through(times[a : b + 1], energy[a : b + 1]) for a, b in pairwise(ends)]
        outflow = spline_through(times, self.samples[:, 2:]).antiderivative()

        def curves(t: Real) -> Real:
            owners = np.searchsorted(times[ends[1:-1]], t)
            return np.c_[
                np.piecewise(t, [owners == j for j in range(len(pieces))], pieces), outflow(t)
            ]

        return curves
