"""A potential at the nodes of a graded mesh.

It is projected within each element, so a node on a cut takes the weighted mean of V's two sides.
Where an edge crosses an element the quadrature is fine, and a high wall gets a stand-in.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache, cached_property, reduce

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.discretisation.graded import GradedMesh
from schrodinger_tbc.methods.discretisation.moving_edges import projected
from schrodinger_tbc.methods.discretisation.poles import pole_corrections
from schrodinger_tbc.methods.discretisation.projection import (
    AXIS_SAMPLES,
    Projection,
    Rule,
    reduced,
)
from schrodinger_tbc.methods.discretisation.sampling import SampledPotential, Sampling
from schrodinger_tbc.methods.discretisation.walls import stand_in_height, with_stand_ins
from schrodinger_tbc.problems.analysis.singular import Pole
from schrodinger_tbc.problems.edges import HARD_WALL
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.space.elements import Elements
from schrodinger_tbc.space.line import rescaled
from schrodinger_tbc.space.quadrature import gauss_rule
from schrodinger_tbc.space.tensor import along, along_each, others, outer

SAMPLES_A_NODE = {1: 16, 2: 16, 3: 4}
"""In an element that an edge crosses, on each axis, at the accuracy 1e-3. By the number of axes."""
MOVING_SAMPLES = {1: 6, 2: 6}
"""The same if the edge moves. Its errors then average out in time too."""
LINE_ORDER = 6
"""Of Gauss's rule from one node to the next, for an integral along a line."""
POLE_FLANK = 2
"""In its own lengths. An element that is so near a pole is rough because of that."""


class GradedPotential(SampledPotential):
    def __init__(self, hamiltonian: Hamiltonian, mesh: GradedMesh) -> None:
        super().__init__(hamiltonian, mesh.lines, Sampling(has_remainder=True))
        self.mesh = mesh
        self.reciprocal, self.integral = cache(self.reciprocal_of), cache(self.integral_of)

    @cached_property
    def walls(self) -> list[NDArray]:
        """The elements that cannot follow a decay beyond an edge, on each axis of a plane."""
        pairs = zip(self.mesh.lines, self.mesh.divisions, strict=True)
        height, potential = 0.0, self.mesh.potential
        if potential and len(self.lines) > 1:  # A well is no wall, however deep it is.
            height = max(potential.highest - self.mesh.waves[0].height, potential.absorption)
        walls = [p.jumps.clip(max=height) > stand_in_height(spacings(line)) for line, p in pairs]
        for axis, place, _ in self.mesh.poles:  # The field follows a pole, which is no wall either.
            ends = self.mesh.divisions[axis].ends
            walls[axis] &= abs(ends - place).min(axis=1) > POLE_FLANK * np.diff(ends).ravel()
        return walls

    @cached_property
    def projection(self) -> Projection:
        return self.projection_for(self.mesh.poles)

    @cached_property
    def plain_projection(self) -> Projection:
        """The projection of functions other than V, which do not have its poles."""
        return self.projection_for(()) if self.mesh.poles else self.projection

    def projection_for(self, poles: Sequence[Pole]) -> Projection:
        pairs = zip(self.walls, self.mesh.divisions, strict=True)
        fine = (with_neighbours(walls) | (division.jumps > 0) for walls, division in pairs)
        return Projection([self.rule(axis, is_fine, poles) for axis, is_fine in enumerate(fine)])

    def reciprocal_of(self, axis: int, function: SpatialFunction) -> Real:
        """Return 1/m for a function m ≤ 1: in each element along an axis, and framed across it.

        Layers in series add their m, and layers side by side their 1/m. So m is projected along
        the axis, and its reciprocal across. Where that rings, it is kept from coming near 0.
        """
        rules, line = self.plain_projection.rules, self.mesh.lines[axis]
        kernels = line.own_interpolation(rules[axis].points).T
        weights = rules[axis].weights
        matrices = [sparse.eye_array(len(rule.points), format="csc") for rule in rules]
        matrices[axis] = rescaled(1 / (kernels @ weights), kernels, weights).tocsc()
        least, means = 1.0, np.zeros(())
        for rows, values in self.plain_projection.slabs(function, 0.0):
            least = min(least, values.real.min())
            means = means + reduced(matrices, rows, values.real)
        found = 1 / means.clip(min=least / 2)
        for other in others(axis, found.ndim):
            found = along(other, rules[other].matrix, found)
        return found.clip(min=1 / 2)

    def integral_of(self, axis: int, function: SpatialFunction) -> Real:
        """Return the integral along an axis to each element's nodes, on the framed lines."""
        nodes = np.concatenate([piece.points for piece in self.mesh.lines[axis].pieces])
        axes = [line.framed_points for line in self.lines]
        axes[axis], weights = gauss_rule(nodes[:-1], nodes[1:], LINE_ORDER)
        parts = np.moveaxis(function(*axes).real, axis, -1) * weights
        steps = parts.reshape(*parts.shape[:-1], -1, LINE_ORDER).sum(axis=-1)
        return np.moveaxis(np.insert(steps, 0, 0, axis=-1).cumsum(axis=-1), -1, axis)

    @property
    def sample_count(self) -> int:
        return math.prod(len(rule.points) for rule in self.projection.rules)

    @property
    def may_sample_more(self) -> bool:
        return all(
            len(rule.points) < 2 * AXIS_SAMPLES[len(self.lines)] for rule in self.projection.rules
        )

    def remainder(self, t: float) -> NDArray | None:
        return self.at_times(np.array([t]))[0] if self.hamiltonian.potential else None

    def at_times(self, times: Real) -> list[NDArray]:
        """Return the framed V at each of some times."""
        potential, moments = self.hamiltonian.potential, times.tolist()
        assert potential and self.mesh.potential
        means: Iterator[NDArray] = (self.projection(potential, t) for t in moments)
        if self.mesh.potential.history.may_move:
            means = projected(self.projection, potential, times)
        return [self.corrected(each, potential, t) for each, t in zip(means, moments, strict=True)]

    def corrected(self, means: NDArray, potential: SpatialFunction, t: float) -> NDArray:
        """Return V's projection with what its poles and its steep walls need."""
        values = self.without_false_wells(means, potential, t)
        values = values + pole_corrections(self.lines, self.mesh.poles)
        for axis, place, _ in self.mesh.poles:
            node = abs(self.lines[axis].points - place).argmin()
            np.moveaxis(values, axis, 0)[1 + node] = HARD_WALL
        if not any(each.any() for each in self.walls):
            return values
        pairs = list(zip(self.mesh.lines, self.walls, strict=True))
        spacing = max(spacings(line)[each].max(initial=0) for line, each in pairs)
        blurred = with_stand_ins(self.projection, potential, t, self.mesh.waves[0].height, spacing)
        return np.where(self.near_walls(potential, t, stand_in_height(spacing)), blurred, values)

    def without_false_wells(self, framed: NDArray, potential: SpatialFunction, t: float) -> NDArray:
        """Where a steep wall's projection rings to far below V's least value, take V itself."""
        waves = self.mesh.waves[0]
        assert self.mesh.potential
        if not (is_low := framed.real < self.mesh.potential.least - waves.typical**2).any():
            return framed
        own = potential(*(line.framed_points for line in self.lines), t=t)
        return np.where(is_low & (own.real > waves.height + waves.typical**2), own, framed)

    def near_walls(self, potential: SpatialFunction, t: float, height: float) -> NDArray:
        """The framed nodes of the elements that a wall's edge crosses, and of their neighbours."""
        from scipy.ndimage import binary_dilation  # Its import would slow every short solve.

        pairs = list(zip(self.mesh.lines, self.projection.rules, strict=True))
        members = [membership(line, rule.points) for line, rule in pairs]
        counts = sum(
            reduced(members, rows, 1.0 * (abs(values - self.mesh.waves[0].height) > height))
            for rows, values in self.projection.slabs(potential, t)
        )
        is_crossed = (counts > 0) & (counts < outer(each.sum(axis=1) for each in members))
        is_coarse = reduce(np.logical_or.outer, self.walls)
        is_near = binary_dilation(is_crossed & is_coarse, np.ones((3,) * len(pairs)))
        return along_each((membership(n, n.framed_points).T for n, _ in pairs), 1.0 * is_near) > 0

    def rule(self, axis: int, is_fine: NDArray, poles: Sequence[Pole]) -> Rule:
        line, division = self.mesh.lines[axis], self.mesh.divisions[axis]
        tightness = max(1e-3 / self.mesh.waves[axis].goal, 1)
        may_move = self.mesh.potential and self.mesh.potential.history.may_move
        wanted = (MOVING_SAMPLES if may_move else SAMPLES_A_NODE)[len(self.lines)] * tightness**0.25
        allowed = 2 * AXIS_SAMPLES[len(self.lines)] / max(division.degrees @ is_fine, 1)
        # A bound state turns its phase for all of a driven run, and so feels any aliasing of V.
        plain = 2 if self.mesh.waves[axis].dwelling else 1
        # The counts differ, so that a diagonal edge does not pass through the points of both axes.
        panels = np.where(is_fine, math.ceil(min(wanted, allowed)) + axis, plain)
        rules = []
        for ends, degree, count in zip(division.ends, division.degrees, panels, strict=True):
            edges = np.linspace(ends[0], ends[1], count + 1)
            rules.append(gauss_rule(edges[:-1], edges[1:], int(degree) + 1))
        points, weights = map(np.concatenate, zip(*rules, strict=True))
        return Rule(line, points, weights, [p.place for p in poles if p.axis == axis])


def spacings(line: Elements) -> NDArray:
    """The widest in each element."""
    return np.array([np.pi / piece.wavenumber for piece in line.pieces])


def with_neighbours(marks: NDArray) -> NDArray:
    return marks | np.r_[marks[1:], False] | np.r_[False, marks[:-1]]


def membership(line: Elements, x: Real) -> Real:
    """Return an array on (element, point) that is 1 where the one holds the other."""
    return ((line.edges[:-1, None] <= x) & (x <= line.edges[1:, None])).astype(float)
