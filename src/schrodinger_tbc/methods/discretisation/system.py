"""The system y′ = Ly − i(V + g|u|²)y, where L is a sum of one matrix along each axis."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.discretisation.axis import DenseAxis, PaddedAxis, TransparentAxis
from schrodinger_tbc.methods.discretisation.generator import Generator
from schrodinger_tbc.methods.discretisation.sampling import SampledPotential


class System:
    """Its matrices are built on first use, so its size and cost can be asked for nothing."""

    def __init__(self, potential: SampledPotential, axes: Sequence[PaddedAxis]) -> None:
        self.potential, self.axes = potential, list(axes)
        self.hamiltonian, self.lines = potential.hamiltonian, potential.lines
        self.shape = tuple(axis.size for axis in axes)
        self.nodes = tuple(axis.nodes for axis in axes)

    @classmethod
    def transparent(cls, potential: SampledPotential, approximants: Sequence[Approximant]) -> Self:
        """Axes that are alike are one, and so share their matrices."""
        keys = list(zip(potential.lines, potential.hamiltonian.edges, approximants, strict=True))
        axes = {key: TransparentAxis(*key) for key in keys}
        return cls(potential, [axes[key] for key in keys])

    @property
    def points(self) -> tuple[int, ...]:
        return tuple(map(len, self.lines))

    @property
    def probes(self) -> list[NDArray]:
        return [axis.probes for axis in self.axes]

    @cached_property
    def generators(self) -> list[Generator]:
        """Each axis's matrix, with the potential's part along it."""
        known: dict[tuple[PaddedAxis, bytes], Generator] = {}
        generators = []
        for axis, part in zip(self.axes, self.potential.axis_parts, strict=True):
            assert isinstance(axis, DenseAxis)
            if (key := (axis, part.tobytes())) not in known:
                known[key] = axis.generator(part[axis.padding])
            generators.append(known[key])
        return generators

    def extended(self, framed: NDArray) -> NDArray:
        """Framed values, continued onto the pseudo-points."""
        for index, axis in enumerate(self.axes):
            framed = framed.take(axis.padding, index)
        return framed

    def node_marks(self, axes: slice) -> Real:
        """1 at the nodes and 0 at the pseudo-points, flattened over some of the axes."""
        marks = np.zeros(self.shape[axes])
        marks[self.nodes[axes]] = 1
        return marks.reshape(math.prod(marks.shape))
