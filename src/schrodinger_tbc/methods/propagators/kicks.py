"""A linear step as an exact free step along each axis, between two half kicks e^{−iVΔt/2}.

The pseudo-points take the value at their end, which is exact for a V that is constant along the
normal outside the box.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.propagators.kernels import multiply_spans, phase_factors
from schrodinger_tbc.methods.propagators.steps import SAME_LENGTH
from schrodinger_tbc.methods.propagators.strang import StrangStep
from schrodinger_tbc.methods.propagators.sweep import Sweep

CACHE_BYTES = 1e8


def kick_of(potential: NDArray, dt: float) -> Complex:
    """e^{−iVΔt/2}."""
    phases = np.ascontiguousarray(potential.real, float).ravel()
    kick = phase_factors(phases, dt / 2).reshape(potential.shape)
    return kick * np.exp(dt / 2 * potential.imag) if np.iscomplexobj(potential) else kick


class SplitStep(StrangStep):
    def __init__(self, system: System, counts: Sequence[int], t_max: float, outflow: bool) -> None:
        super().__init__(system, counts, t_max, outflow)
        self.spare = np.empty(math.prod(system.shape), complex)
        self.sweeps: dict[float, dict[int, list[Sweep]]] = {}
        self.kicks: dict[int, tuple[float, Complex | None]] = {}
        """For each count of substeps, the last length and its half kick."""
        self.flux = np.zeros(2 * len(system.axes))
        self.sides = {
            2 * a + s: self.side(a, s) for a, s in system.hamiltonian.open_sides if outflow
        }

    def side(self, index: int, side: int) -> tuple[Real, Real, int, Real]:
        """Return the last four arguments of `end_flux`."""
        system, axis = self.system, self.system.axes[index]
        entries = slice(axis.end_nodes[1], None) if side else slice(0, axis.end_nodes[0] + 1)
        marks = system.node_marks(slice(index)), system.node_marks(slice(index + 1, None))
        return *marks, entries.start, axis.probes[side, :, entries].copy()

    def fluxes(self, state: Complex) -> Real:
        for side, (before, after, first, probe) in self.sides.items():
            field = state.reshape(len(before), -1, len(after))
            self.flux[side] = self.kernels.end_flux(field, before, after, first, probe)
        return self.flux

    def linear(self, state: Complex, t: float, length: float, count: int) -> Complex:
        length, sweeps = self.free_steps(length)
        known, kick = self.kicks.get(count, (0, None))
        if self.system.hamiltonian.is_time_dependent or known != length:
            self.kicks[count] = length, (kick := self.half_kick(t, length / count))
        if kick is None:
            return self.drift(state, sweeps[count])
        multiply_spans(state, self.support[0], kick)
        state = self.drift(state, sweeps[count])
        multiply_spans(state, self.support[0], kick)
        return state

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
        """Return the factor on the support for the step from t. V is frozen at its middle."""
        system, (_, values) = self.system, self.support
        if system.hamiltonian.is_time_dependent:
            framed = np.asarray(system.potential.remainder(t + dt / 2))
            return system.extended(kick_of(framed, dt)).ravel()
        return None if values is None else kick_of(values, dt)

    def drift(self, state: Complex, sweeps: list[Sweep]) -> Complex:
        """The free step. The result lies in other memory than the state may have."""
        for size, sweep in zip(self.system.shape, sweeps, strict=True):
            sweep(state.reshape(size, -1), self.spare.reshape(-1, size))
            state, self.spare = self.spare, state
        return state
