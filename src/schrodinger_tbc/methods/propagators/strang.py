"""Strang's splitting: an exact free step along each axis, between two half kicks.

A kick multiplies by e^{−i(V + g|u|²)Δt/2}. The pseudo-points take the value at their end, which is
exact for a V that is constant along the normal outside the box.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.contract import check_finite
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.propagators.kernels import (
    box_energy,
    end_flux,
    multiply_spans,
    phase_factors,
    self_phase,
)
from schrodinger_tbc.methods.propagators.protocol import CollapseError
from schrodinger_tbc.methods.propagators.sweep import Sweep
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.space.tensor import root_weights

CACHE_BYTES = 1e8
SAME_LENGTH = 8 * np.finfo(float).eps
"""Steps that differ by this share of t_max differ by rounding alone."""
NARROWEST = 0.25
"""A focusing field whose |g||u|² reaches this share of (π/h)² is as narrow as the spacing."""
DEGREE = 9
"""Of the splines through a run's samples."""


def kick_of(potential: NDArray, dt: float) -> Complex:
    """e^{−iVΔt/2}."""
    phases = np.ascontiguousarray(potential.real, float).ravel()
    kick = phase_factors(phases, dt / 2).reshape(potential.shape)
    return kick * np.exp(dt / 2 * potential.imag) if np.iscomplexobj(potential) else kick


class SplitStep:
    """What runs on one system share, whatever number of substeps each of them takes."""

    def __init__(self, system: System, counts: Sequence[int], t_max: float, outflow: bool) -> None:
        self.system, self.counts, self.t_max, self.has_outflow = system, counts, t_max, outflow
        self.spare = np.empty(math.prod(system.shape), complex)
        self.sweeps: dict[float, dict[int, list[Sweep]]] = {}
        self.rows = system.node_marks(slice(-1))
        self.sides = [
            (2 * index + side, *self.side(index, side))
            for index, axis in enumerate(system.axes)
            for side, end in enumerate(axis.ends)
            if outflow and end == OPEN
        ]
        if strength := system.hamiltonian.nonlinearity:
            self.inverse_weights = root_weights(system.lines) ** -2
            self.own_nodes = np.ix_(
                *((a.padding - 1).clip(0, len(a.line) - 1) for a in system.axes)
            )
            collapses = strength < 0 and len(system.axes) > 1
            shortest = min(line.wavenumber for line in system.lines)
            self.densest = NARROWEST * shortest**2 / -strength if collapses else math.inf

    def side(self, index: int, side: int) -> tuple[Real, Real, int, Real]:
        """The last four arguments of `end_flux`."""
        system, axis = self.system, self.system.axes[index]
        entries = slice(axis.end_nodes[1], None) if side else slice(0, axis.end_nodes[0] + 1)
        marks = system.node_marks(slice(index)), system.node_marks(slice(index + 1, None))
        return *marks, entries.start, system.probes[index][side, :, entries].copy()

    def free_steps(self, length: float) -> tuple[float, dict[int, list[Sweep]]]:
        """The length as it is cached, and for each count of substeps the axes' sweeps."""
        for known, sweeps in self.sweeps.items():
            if abs(known - length) <= SAME_LENGTH * self.t_max:
                return known, sweeps
        common, generators = math.lcm(*self.counts), self.system.generators
        shortest = {each: each.exponential(length / common) for each in set(generators)}
        sweeps = {}
        for count in self.counts:
            distinct = {
                each: Sweep(np.linalg.matrix_power(step, common // count), len(self.spare))
                for each, step in shortest.items()
            }
            sweeps[count] = [distinct[each] for each in generators]
        size = len(self.counts) * sum(sweep.matrix.nbytes for sweep in distinct.values())
        if len(self.sweeps) > 2 + CACHE_BYTES / size:
            self.sweeps.popitem()  # The first is the usual length, and stays.
        self.sweeps[length] = sweeps
        return length, sweeps

    @cached_property
    def support(self) -> tuple[Real, Real | None]:
        """The spans of the flat state that feel V, and a static V's values there.

        Elsewhere all the kicks together would change less than rounding.
        """
        system, whole = self.system, np.array([[0.0, len(self.spare)]])
        if system.hamiltonian.is_time_dependent or system.potential.static_remainder is None:
            return whole, None
        values = system.extended(system.potential.static_remainder).ravel()
        is_felt = abs(values) * self.t_max > np.finfo(float).eps
        ends = np.flatnonzero(np.diff(is_felt, prepend=False, append=False))
        return ends.reshape(-1, 2).astype(float), values[is_felt]

    def half_kick(self, t: float, dt: float) -> Complex | None:
        """On the support, for the step from t. V is frozen at the step's middle."""
        system, (_, values) = self.system, self.support
        if system.hamiltonian.is_time_dependent:
            framed = np.asarray(system.potential.remainder(t + dt / 2))
            return system.extended(kick_of(framed, dt)).ravel()
        return None if values is None else kick_of(values, dt)

    def self_kick(self, state: Complex, t: float, dt: float) -> None:
        if strength := self.system.hamiltonian.nonlinearity:
            scaled = state.reshape(self.system.shape)[self.system.nodes]
            density = (scaled.real**2 + scaled.imag**2) * self.inverse_weights
            if density.max() > self.densest:
                raise CollapseError(t, density.shape)
            self_phase(state, density[self.own_nodes].ravel(), strength * dt / 2)

    def drift(self, state: Complex, sweeps: list[Sweep]) -> Complex:
        """The free step. The result lies in other memory than the state may have."""
        for size, sweep in zip(self.system.shape, sweeps, strict=True):
            sweep(state.reshape(size, -1), self.spare.reshape(-1, size))
            state, self.spare = self.spare, state
        return state

    def measure(self, state: Complex, t: float, sample: Real) -> None:
        """Fill in the time, the energy, and the flux through each side."""
        nodes = self.system.nodes[-1]
        sample[0] = t
        sample[1] = box_energy(
            state.reshape(len(self.rows), -1), self.rows, nodes.start, nodes.stop
        )
        for side, before, after, first, probe in self.sides:
            field = state.reshape(len(before), -1, len(after))
            sample[2 + side] = end_flux(field, before, after, first, probe)


class StrangRun:
    """One run of so many steps, which takes `count` substeps to each."""

    def __init__(self, step: SplitStep, initial: Complex, count: int, steps: int) -> None:
        self.step, self.count, system = step, count, step.system
        self.state = np.zeros(math.prod(system.shape), complex)
        self.values[...] = initial
        self.kick: Complex | None = None
        self.kick_length = math.nan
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

    @property
    def outflow(self) -> Real:
        """So far, by the trapezoidal rule."""
        new = self.samples[self.summed : self.sampled]
        self.total = self.total + np.diff(new[:, 0]) @ (new[1:, 2:] + new[:-1, 2:]) / 2
        self.summed = self.sampled - 1
        return self.total

    def advance(self, t: float, length: float) -> None:
        step = self.step
        length, sweeps = step.free_steps(length)
        dt, (spans, _) = length / self.count, step.support
        for substep in range(self.count):
            now = t + substep * dt
            if step.system.hamiltonian.is_time_dependent or dt != self.kick_length:
                self.kick, self.kick_length = step.half_kick(now, dt), dt
            step.self_kick(self.state, now, dt)
            if self.kick is not None:
                multiply_spans(self.state, spans, self.kick)
            self.state = step.drift(self.state, sweeps[self.count])
            if self.kick is not None:
                multiply_spans(self.state, spans, self.kick)
            step.self_kick(self.state, now, dt)
            if step.has_outflow or substep == self.count - 1:
                self.measure(now + dt)

    def curves(self) -> Callable[[Real], Real]:
        """From times to the energy and each side's outflow, on (time, series)."""
        times, energy = self.samples[:, :2].T
        check_finite(energy, times)
        if not self.step.has_outflow:
            return lambda t: np.interp(t, times, energy)[:, None]
        # SciPy's splines take longer to import than a short run on given points.
        from scipy.interpolate import make_interp_spline

        kept = well_spaced(times)
        spline = make_interp_spline(times[kept], self.samples[kept, 1:], DEGREE)
        integral = spline.antiderivative()
        return lambda t: np.c_[spline(t)[:, :1], integral(t)[:, 1:]]


def well_spaced(times: Real) -> list[int]:
    """All but those that crowd between close stops, where a spline would amplify rounding."""
    gap, kept, values = np.diff(times).max() / 3, [0], times.tolist()
    for index, t in enumerate(values):
        if min(t - values[kept[-1]], values[-1] - t) > gap:
            kept.append(index)
    return [*kept, len(times) - 1]
