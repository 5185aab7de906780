"""A problem on given axes: its initial state, each axis's flow, and the potential that is left."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.propagation.axis import Axis, TransparentAxis
from schrodinger_tbc.methods.propagation.brief import Brief
from schrodinger_tbc.methods.propagation.flow import Flow
from schrodinger_tbc.problems.projection import Projection
from schrodinger_tbc.problems.source import Source
from schrodinger_tbc.problems.terrain import AxisPart
from schrodinger_tbc.problems.walls import with_stand_ins
from schrodinger_tbc.space.elements import Elements
from schrodinger_tbc.space.line import Line
from schrodinger_tbc.space.tensor import root_weights

INSIDE = slice(1, -1)


class Sampling:
    """A problem's values on given lines. With `rough` input, they are projected."""

    def __init__(
        self, brief: Brief, lines: Sequence[Line], rough_field: bool, rough_potential: bool
    ) -> None:
        self.brief, self.problem, self.lines = brief, brief.problem, list(lines)
        self.rough_field, self.rough_potential = rough_field, rough_potential
        self.projections: dict[tuple[int, ...], Projection] = {}

    @cached_property
    def initial(self) -> Complex:
        """The scaled values √w u."""
        source = self.problem.initial
        if self.rough_field:
            values = Projection(self.lines, self.brief.initial_breaks)(source)
            values = values[(INSIDE,) * values.ndim]
        else:
            values = source(*(line.points for line in self.lines))
        return (values * root_weights(self.lines)).astype(complex)

    @cached_property
    def wavenumber(self) -> float:
        """π/h, for the widest spacing h on the axes along which V is rough."""
        ks = [line.wavenumber for line in self.lines]
        return min([k for axis, k in enumerate(ks) if self.brief.potential_is_rough(axis, k)] or ks)

    def framed(self, source: Source, axes: tuple[int, ...], t: float = 0.0) -> NDArray:
        """A potential along some of the axes, on [lower end, nodes…, upper end] of each."""
        lines, brief, terrain = [self.lines[axis] for axis in axes], self.brief, self.brief.terrain
        has_joints = any(isinstance(line, Elements) for line in lines)
        if not (terrain and (self.rough_potential or has_joints)):
            return source(*(np.r_[n.interval[0], n.points, n.interval[1]] for n in lines), t=t)
        if axes not in self.projections:
            breaks = [terrain.breaks[axis] for axis in axes]
            self.projections[axes] = Projection(lines, breaks, source.moves)
        k = self.wavenumber if brief.needs_splitting else lines[0].wavenumber
        if has_joints or not brief.has_high_walls(k):
            return self.projections[axes](source, t)
        level = (
            source.level_under(brief.waves) if isinstance(source, AxisPart) else brief.heights[0]
        )
        return with_stand_ins(self.projections[axes], source, t, level, np.pi / k)

    @cached_property
    def parts(self) -> list[NDArray]:
        """The framed potential that joins each axis's matrix, and so needs no splitting.

        It has to where it slopes at an open end, since the kink there stalls the extrapolation.
        """
        terrain, potential = self.brief.terrain, self.problem.potential
        if not (terrain and potential and (terrain.is_separable or terrain.slopes_separably)):
            return [np.zeros(len(line) + 2) for line in self.lines]
        axes = range(len(self.lines))
        return [self.framed(AxisPart(self.problem, potential, axis), (axis,)) for axis in axes]

    def rest(self, t: float) -> NDArray | None:
        """The framed potential less its `parts`, if anything is left."""
        terrain, potential = self.brief.terrain, self.problem.potential
        if not (terrain and potential) or terrain.is_separable:
            return None
        whole = self.framed(potential, tuple(range(len(self.lines))), t)
        return whole - sum(np.ix_(*self.parts)) if terrain.slopes_separably else whole

    @cached_property
    def static_rest(self) -> NDArray | None:
        return self.rest(0.0)


class Grid:
    def __init__(self, sampling: Sampling, axes: Sequence[Axis]) -> None:
        self.sampling, self.problem = sampling, sampling.problem
        self.axes, self.lines = list(axes), sampling.lines
        self.shape = tuple(axis.size for axis in axes)
        self.nodes = tuple(axis.nodes for axis in axes)
        self.moves = bool(self.problem.potential and self.problem.potential.moves)

    @property
    def probes(self) -> list[Real]:
        return [axis.probes for axis in self.axes if isinstance(axis, TransparentAxis)]

    @cached_property
    def flows(self) -> list[Flow]:
        """Axes that are alike share one."""
        pairs = [
            (a, part[a.padding]) for a, part in zip(self.axes, self.sampling.parts, strict=True)
        ]
        keys = [(axis, part.tobytes()) for axis, part in pairs]
        flows = {
            key: axis.flow(part)
            for key, (axis, part) in dict(zip(keys, pairs, strict=True)).items()
        }
        return [flows[key] for key in keys]

    @cached_property
    def initial(self) -> Complex:
        """The scaled values at the nodes, which are zero on a wall."""
        values = self.sampling.initial
        for index, axis in enumerate(self.axes):
            np.moveaxis(values, index, 0)[[node - axis.nodes.start for node in axis.walls]] = 0
        return values

    @cached_property
    def support(self) -> slice:
        """The part of the flat state beyond which all the kicks would change less than rounding."""
        if self.moves or self.sampling.static_rest is None:
            return slice(None)
        phases = abs(self.sampling.static_rest) * self.problem.t_max
        felt = self.extended(phases > np.finfo(float).eps).ravel()
        return slice(felt.argmax(), len(felt) - felt[::-1].argmax())

    def extended(self, framed: NDArray) -> NDArray:
        """Framed values, continued onto the pseudo-points."""
        return framed[np.ix_(*(axis.padding for axis in self.axes))]

    def node_marks(self, axes: slice) -> Real:
        """1 at the nodes and 0 at the pseudo-points, flattened over some of the axes."""
        marks = np.zeros(self.shape[axes])
        marks[self.nodes[axes]] = 1
        return marks.reshape(math.prod(marks.shape))
