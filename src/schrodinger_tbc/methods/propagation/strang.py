"""Strang's splitting: an exact free step along each axis, between two half kicks.

A kick multiplies by e^{−i(V + g|u|²)Δt/2}. The pseudo-points take the value at their end, which is
exact for a V that is constant along the normal outside the box.
"""

import math
from collections.abc import Sequence

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.errors import RunError
from schrodinger_tbc.methods.propagation.grid import Grid
from schrodinger_tbc.methods.propagation.kernels import end_flux, self_phase
from schrodinger_tbc.methods.propagation.sweep import sweep, three_planes
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.space.tensor import root_weights

CACHE_BYTES = 1e8
SAME_LENGTH = 8 * np.finfo(float).eps
"""Steps that differ by this share of t_max differ by rounding alone."""
NARROWEST = 0.25
"""A focusing field whose |g||u|² reaches this share of (π/h)² is as narrow as the spacing."""


class CollapseError(RunError):
    def __init__(self, time: float, points: Sequence[int]) -> None:
        super().__init__(
            f"the field collapses near t = {time:.3g}: the nonlinearity narrows it to the spacing "
            f"of {' × '.join(map(str, points))} points. End the run sooner, or weaken the field"
        )
        self.time = time


class Stepper:
    """What runs on one grid share, whatever number of substeps each of them takes."""

    def __init__(self, grid: Grid, counts: Sequence[int], outflow: bool = True) -> None:
        self.grid, self.counts = grid, counts
        self.spare = np.empty(math.prod(grid.shape), complex)
        self.matrices: dict[float, dict[int, list[Real]]] = {}
        self.sides = [
            (2 * index + side, *self.side(index, side))
            for index, axis in enumerate(grid.axes)
            for side, end in enumerate(axis.ends)
            if outflow and end == OPEN
        ]
        if strength := grid.problem.nonlinearity:
            self.inverse_weights = root_weights(grid.lines) ** -2
            self.widths = [(axis.nodes.start, axis.size - axis.nodes.stop) for axis in grid.axes]
            collapses = strength < 0 and len(grid.axes) > 1
            shortest = min(line.wavenumber for line in grid.lines)
            self.densest = NARROWEST * shortest**2 / -strength if collapses else math.inf

    def side(self, index: int, side: int) -> tuple[Real, Real, int, Real]:
        """The last four arguments of `end_flux`."""
        grid, axis = self.grid, self.grid.axes[index]
        entries = slice(axis.end_nodes[1], None) if side else slice(0, axis.end_nodes[0] + 1)
        marks = grid.node_marks(slice(index)), grid.node_marks(slice(index + 1, None))
        return *marks, entries.start, grid.probes[index][side, :, entries].copy()

    def free_steps(self, length: float) -> tuple[float, dict[int, list[Real]]]:
        """The length as it is cached, and for each count of substeps the axes' matrices."""
        for known, matrices in self.matrices.items():
            if abs(known - length) <= SAME_LENGTH * self.grid.problem.t_max:
                return known, matrices
        common, flows = math.lcm(*self.counts), self.grid.flows
        shortest = {flow: flow.exponential(length / common) for flow in set(flows)}
        matrices = {}
        for count in self.counts:
            planes = {
                flow: three_planes(np.linalg.matrix_power(step, common // count))
                for flow, step in shortest.items()
            }
            matrices[count] = [planes[flow] for flow in flows]
        size = len(self.counts) * sum(matrix.nbytes for matrix in planes.values())
        if len(self.matrices) > 2 + CACHE_BYTES / size:
            self.matrices.popitem()  # The first is the usual length, and stays.
        self.matrices[length] = matrices
        return length, matrices

    def half_kick(self, t: float, dt: float) -> Complex | None:
        """On the support, for the step from t. A moving V is frozen at the step's middle."""
        sampling = self.grid.sampling
        potential = sampling.rest(t + dt / 2) if self.grid.moves else sampling.static_rest
        if potential is None:
            return None
        return self.grid.extended(np.exp(-0.5j * dt * potential)).ravel()[self.grid.support]

    def self_kick(self, state: Complex, t: float, dt: float) -> None:
        if strength := self.grid.problem.nonlinearity:
            scaled = state.reshape(self.grid.shape)[self.grid.nodes]
            density = (scaled.real**2 + scaled.imag**2) * self.inverse_weights
            if density.max() > self.densest:
                raise CollapseError(t, density.shape)
            self_phase(state, np.pad(density, self.widths, "edge").ravel(), strength * dt / 2)

    def drift(self, state: Complex, matrices: list[Real]) -> Complex:
        """The free step. The result lies in other memory than the state may have."""
        for size, matrix in zip(self.grid.shape, matrices, strict=True):
            sweep(state.reshape(size, -1), matrix, self.spare.reshape(-1, size))
            state, self.spare = self.spare, state
        return state

    def flux(self, state: Complex) -> Real:
        flux = np.zeros(2 * len(self.grid.axes))
        for side, before, after, first, probe in self.sides:
            field = state.reshape(len(before), -1, len(after))
            flux[side] = end_flux(field, before, after, first, probe)
        return flux


class Strang:
    """One run, which takes `count` substeps to a step."""

    def __init__(self, stepper: Stepper, count: int) -> None:
        self.stepper, self.count, grid = stepper, count, stepper.grid
        self.state = np.zeros(math.prod(grid.shape), complex)
        self.values[...] = grid.initial
        self.flux = stepper.flux(self.state)
        self.outflow = np.zeros_like(self.flux)
        """By the trapezoidal rule, whose error is even in Δt as the splitting's is."""
        self.kick: Complex | None = None
        self.kick_step = math.nan

    @property
    def values(self) -> Complex:
        """The scaled values at the nodes. The next step overwrites them."""
        grid = self.stepper.grid
        return self.state.reshape(grid.shape)[grid.nodes]

    def advance(self, t: float, length: float) -> None:
        stepper = self.stepper
        length, matrices = stepper.free_steps(length)
        dt, support = length / self.count, stepper.grid.support
        for substep in range(self.count):
            now = t + substep * dt
            if stepper.grid.moves or dt != self.kick_step:
                self.kick, self.kick_step = stepper.half_kick(now, dt), dt
            stepper.self_kick(self.state, now, dt)
            if self.kick is not None:
                self.state[support] *= self.kick
            self.state = stepper.drift(self.state, matrices[self.count])
            if self.kick is not None:
                self.state[support] *= self.kick
            stepper.self_kick(self.state, now, dt)
            before, self.flux = self.flux, stepper.flux(self.state)
            self.outflow += dt / 2 * (before + self.flux)
