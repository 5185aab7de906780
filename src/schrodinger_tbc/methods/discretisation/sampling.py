"""The initial field and the potential at the nodes.

A potential's values are *framed* by one for each end of an axis: [lower end, nodes…, upper end].
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.discretisation.poles import pole_corrections
from schrodinger_tbc.methods.discretisation.projection import Projection
from schrodinger_tbc.methods.discretisation.walls import (
    stand_in_height,
    with_hard_walls,
    with_stand_ins,
)
from schrodinger_tbc.problems.analysis.potential import AxisPart
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.analysis.singular import Pole
from schrodinger_tbc.problems.edges import HARD_WALL, INFINITE, WALL
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.elements import Elements
from schrodinger_tbc.space.line import Domain, Line
from schrodinger_tbc.space.tensor import root_weights


def initial_field(
    problem: Problem, lines: Sequence[Line], breaks: Sequence[Real] | None = None
) -> Complex:
    """The scaled values √w u, which are zero on a wall. Given its `breaks`, it is projected."""
    if breaks is None:
        values = problem.initial(*(line.points for line in lines))
    else:
        values = Projection.in_panels(lines, breaks)(problem.initial)[(slice(1, -1),) * len(lines)]
    scaled = (values * root_weights(lines)).astype(complex)
    for axis, ends in enumerate(problem.edges):
        np.moveaxis(scaled, axis, 0)[[-side for side, end in enumerate(ends) if end == WALL]] = 0
    return scaled


@dataclass(frozen=True, eq=False)
class Sampling:
    """How a potential is put on a grid. Grids that are to be compared share one."""

    has_axis_parts: bool = False
    """Whether V's parts along single axes join the axes' matrices."""
    has_remainder: bool = False
    """Whether anything is left beside them."""
    corners: Domain = ()
    """Those of the box on whose edges the parts are read off."""
    poles: Sequence[Pole] = ()
    """Those at the box's walls."""
    breaks: Sequence[Real] | None = None
    """If V is projected: on each axis, where it jumps or bends sharply."""
    rough_axes: tuple[int, ...] = ()
    """Those along which the grid does not resolve V."""
    wall_height: float = 0.0
    hard_height: float = INFINITE
    reference_height: float = 0.0
    axis_levels: Sequence[float] = ()
    """A wall's height counts from the level of V, or of its part, where the field is."""

    @classmethod
    def of(cls, analysis: Analysis, lines: Sequence[Line], rough_axes: Sequence[int]) -> Self:
        if not (potential := analysis.potential):
            return cls()
        # Split steps bear neither a singularity nor a slope at an open end, which is a kink.
        is_separable, domain = potential.is_separable, analysis.problem.domain
        singular = [pole for pole in potential.poles if pole.place in domain[pole.axis]]
        has_parts = is_separable or bool(singular) or potential.slopes_separably
        pointwise = cls(has_parts, not is_separable, potential.corners, singular)
        if singular:
            pointwise = replace(
                pointwise, hard_height=analysis.hard_height, axis_levels=analysis.axis_heights
            )
        if not (rough_axes or any(isinstance(line, Elements) for line in lines)):
            return pointwise
        return replace(
            pointwise,
            breaks=potential.breaks,
            rough_axes=tuple(rough_axes),
            wall_height=analysis.wall_height,
            hard_height=analysis.hard_height,
            reference_height=analysis.heights[0],
            axis_levels=analysis.axis_heights,
        )


class SampledPotential:
    def __init__(self, hamiltonian: Hamiltonian, lines: Sequence[Line], sampling: Sampling) -> None:
        self.hamiltonian, self.lines, self.sampling = hamiltonian, list(lines), sampling
        self.projections: dict[tuple[int, ...], Projection] = {}

    @cached_property
    def axis_parts(self) -> list[NDArray]:
        potential, corners = self.hamiltonian.potential, self.sampling.corners
        if not (potential and self.sampling.has_axis_parts):
            return [np.zeros(len(line) + 2) for line in self.lines]
        axes = range(len(self.lines))
        return [self.framed(AxisPart(potential, corners, axis), (axis,)) for axis in axes]

    def remainder(self, t: float) -> NDArray | None:
        """V less its `axis_parts`, if anything is left."""
        if not (self.sampling.has_remainder and self.hamiltonian.potential):
            return None
        whole = self.framed(self.hamiltonian.potential, tuple(range(len(self.lines))), t)
        return whole - sum(np.ix_(*self.axis_parts)) if self.sampling.has_axis_parts else whole

    @cached_property
    def static_remainder(self) -> NDArray | None:
        return self.remainder(0.0)

    def framed(self, function: SpatialFunction, axes: tuple[int, ...], t: float = 0.0) -> NDArray:
        """V or one of its parts, which is a function of some of the axes."""
        lines, poles = [self.lines[axis] for axis in axes], self.poles_along(axes)
        return self.sampled(function, axes, t) + pole_corrections(lines, poles)

    def poles_along(self, axes: tuple[int, ...]) -> list[Pole]:
        """With their axes counted among these."""
        return [p._replace(axis=axes.index(p.axis)) for p in self.sampling.poles if p.axis in axes]

    def sampled(self, function: SpatialFunction, axes: tuple[int, ...], t: float) -> NDArray:
        sampling = self.sampling
        if sampling.breaks is None:
            values = function(*(self.lines[axis].framed_points for axis in axes), t=t)
            if isinstance(function, AxisPart) and sampling.poles:
                # Beside a steep pole V is so high that an exponential's rounding would overflow.
                is_hard = values.real > sampling.axis_levels[axes[0]] + sampling.hard_height
                return np.where(is_hard, HARD_WALL, values)
            return values
        if axes not in self.projections:
            lines, breaks = [self.lines[a] for a in axes], [sampling.breaks[a] for a in axes]
            self.projections[axes] = Projection.in_panels(
                lines, breaks, function.is_time_dependent, self.poles_along(axes)
            )
        if isinstance(function, AxisPart) and isinstance(self.lines[axes[0]], Elements):
            height = sampling.axis_levels[axes[0]] + sampling.hard_height
            return with_hard_walls(self.projections[axes].rules[0], function, height)
        rough = [self.lines[axis].wavenumber for axis in axes if axis in sampling.rough_axes]
        if not rough or sampling.wall_height <= stand_in_height(spacing := np.pi / min(rough)):
            return self.projections[axes](function, t)
        reference_height = (
            sampling.axis_levels[axes[0]]
            if isinstance(function, AxisPart)
            else sampling.reference_height
        )
        return with_stand_ins(self.projections[axes], function, t, reference_height, spacing)
