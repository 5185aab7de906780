"""The user's own box and frame, as they are seen from a run in the moving one."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Matrix, Real
from schrodinger_tbc.methods.contract import Findings, Observer, Solution, merged_findings
from schrodinger_tbc.methods.discretisation.mesh import points_for
from schrodinger_tbc.methods.propagators.splines import DEGREE, spline_through
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.forcing import Motions
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.line import Line, Lobatto, rescaled
from schrodinger_tbc.space.tensor import along, norm, root_weights

MAP_PARAMETER = 28
"""The map's error, e^{−28}, is below any tolerance."""
EDGE_TURN = 1.5 * np.pi
"""From one sample of the flux to the next, of the fastest beat that the grid can hold. That one is
fainter than the tolerance, and only at 2π would its integral pile up."""
STENCIL = np.array([[0, 0, 1, 0, 0], [1 / 12, -8 / 12, 0, 8 / 12, -1 / 12]])
STENCIL_TURN = 1e-3
"""An interpolant's value and slope at a side come from five points. If the shortest wave turns so
far from one to the next, the slope's error and its rounding are both about 1e-13."""
WAVE_MARGIN = 1.2
"""The laboratory's lines carry so many times the moving ones' wavenumber, for the checking run."""


def points_needed(k: float, length: float) -> int:
    return math.ceil(points_for(k * length, MAP_PARAMETER))


class Laboratory:
    """An observer that has the series of the user's box, and serves the observers there."""

    def __init__(
        self, problem: Problem, motions: Motions, times: Real, observers: Sequence[Observer] = ()
    ) -> None:
        self.problem, self.motions = problem, motions
        self.recorded, self.observers = times, observers
        breaks = np.concatenate([motion.breaks for motion in motions.values()])
        self.phases = list(pairwise(np.unique(np.r_[0, breaks, problem.t_max]).tolist()))
        """The intervals of time in which the force is smooth."""
        self.samples = lru_cache(1)(self.samples_for)

    def lines(self, moving: Sequence[Line]) -> list[Line]:
        """They carry the waves of the moving ones, with the momentum that the force adds."""
        lines = list(moving)
        for axis, motion in self.motions.items():
            k = WAVE_MARGIN * moving[axis].fastest + motion.fastest
            count = points_needed(k, self.problem.lengths[axis])
            lines[axis] = Lobatto(self.problem.domain[axis], count, MAP_PARAMETER)
        return lines

    def transfer(self, axis: int, source: Line, target: Line, t: float) -> Matrix:
        """Return the matrix that takes √w v to √w u, along one axis."""
        motion, x = self.motions[axis], target.points
        phases = np.exp(1j * (motion.momentum(t) * x - motion.action(t)))
        matrix = source.interpolation(x - motion.shift(t))
        return rescaled(phases * target.weights**0.5, matrix, source.weights**-0.5)

    def field(self, moving: Sequence[Line], own: Sequence[Line], t: float, v: Complex) -> Complex:
        for axis in self.motions:
            v = along(axis, self.transfer(axis, moving[axis], own[axis], t), v)
        return v

    def solution(self, solution: Solution, times: Real) -> Solution:
        """Return the solution with its snapshots, which are at these times, in the user's frame."""
        moving, own = solution.lines, self.lines(solution.lines)
        fields = np.empty((len(times), *map(len, own)), complex)
        for u, t, v in zip(fields, times.tolist(), solution.snapshots, strict=True):
            u[...] = self.field(moving, own, t, v * root_weights(moving)) / root_weights(own)
        return replace(solution, lines=own, snapshots=fields)

    def samples_for(self, lines: Sequence[Line]) -> list[Real]:
        """Return each phase's times that resolve the flux. The recorded ones are cheap to share.

        At a side, two waves beat at the difference of their k² + 2pk.
        """
        beats = []
        for axis, line in enumerate(lines):
            p = self.motions[axis].fastest if axis in self.motions else 0
            slowest = max(abs(line.carrier) - line.wavenumber, 0)
            beats.append(line.fastest**2 - slowest**2 + 4 * p * line.wavenumber)
        step = min(EDGE_TURN / max(beats), *(motion.time_scale for motion in self.motions.values()))
        count, levels = math.ceil(self.recorded[1] / step), len(self.recorded)
        even = np.interp(np.arange((levels - 1) * count + 1) / count, range(levels), self.recorded)
        found = []
        for start, end in self.phases:
            within = even[(start < even) & (even < end)]
            few = np.linspace(start, end, 2 * DEGREE)
            found.append(np.r_[start, within, end] if len(within) > len(few) else few)
        return found

    def times(self, lines: Sequence[Line]) -> Real:
        return np.unique(np.r_[self.recorded, *self.samples(tuple(lines))])

    def start(self, lines: Sequence[Line]) -> "LaboratorySeries":
        return LaboratorySeries(self, lines)


class LaboratorySeries:
    def __init__(self, laboratory: Laboratory, lines: Sequence[Line]) -> None:
        self.laboratory, self.moving, self.own = laboratory, lines, laboratory.lines(lines)
        self.measurements = [observer.start(self.own) for observer in laboratory.observers]
        self.recorded = set(laboratory.recorded.tolist())
        self.samples = laboratory.samples(tuple(lines))
        self.energy, self.fluxes = list[float](), dict[float, Real]()
        self.probes = lru_cache(2 * len(lines))(self.probes_at)

    def look(self, t: float, values: Complex) -> None:
        self.fluxes[t] = np.concatenate([self.flux(a, t, values) for a in range(values.ndim)])
        if t in self.recorded:
            field = self.laboratory.field(self.moving, self.own, t, values)
            self.energy.append(norm(field) ** 2)
            for measurement in self.measurements:
                measurement.look(t, field)

    def probes_at(self, axis: int, shift: float) -> NDArray:
        """The rows that give v and its slope at the lower side, and then at the upper."""
        line, ends = self.moving[axis], np.array(self.laboratory.problem.domain[axis]) - shift
        spacing = STENCIL_TURN / line.fastest
        rows = line.cardinals(np.add.outer(ends, spacing * np.arange(-2, 3)).ravel())
        stencil = STENCIL / [[1], [spacing]]
        return (stencil @ rows.reshape(2, 5, -1)).reshape(4, -1) / np.sqrt(line.weights)

    def flux(self, axis: int, t: float, values: Complex) -> Real:
        """Outwards through an axis's two sides. The current is 2 Im(v̄v′) + 2p|v|²."""
        laboratory, is_open = self.laboratory, np.equal(self.laboratory.problem.edges[axis], OPEN)
        if not is_open.any():
            return np.zeros(2)
        motion = laboratory.motions.get(axis)
        shift, p = (float(motion.shift(t)), float(motion.momentum(t))) if motion else (0.0, 0.0)
        faces = along(axis, self.probes(axis, shift), values)
        for other in (a for a in laboratory.motions if a != axis):
            transfer = laboratory.transfer(other, self.moving[other], self.own[other], t)
            faces = along(other, transfer, faces)
        v, slope = np.moveaxis(faces, axis, 0).reshape(2, 2, -1).swapaxes(0, 1)
        return 2 * (np.vecdot(v, slope).imag + p * np.vecdot(v, v).real) * [-1, 1] * is_open

    def outflow(self, degree: int) -> Real:
        """Return the outflow on (side, time), by a spline in each phase."""
        recorded, total = self.laboratory.recorded, np.zeros(())
        for times in self.samples:
            spline = spline_through(
                times, np.array([self.fluxes[t] for t in times.tolist()]), degree
            )
            total = total + spline.antiderivative()(recorded.clip(times[0], times[-1]))
        return total.T

    def findings(self) -> tuple[Findings, float]:
        outflow = self.outflow(DEGREE)
        own = {"energy": np.array(self.energy), "outflow": outflow}
        own_error = float(abs(outflow - self.outflow(DEGREE - 2)).max()) / 2
        found, error = merged_findings(self.measurements)
        return own | found, max(own_error, error)
