"""A static linear system y′ = Ly on elements, where L = −iH."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from schrodinger_tbc.arrays import Complex, Matrix, Real, Resolvent
from schrodinger_tbc.methods.discretisation.axis import TransparentAxis
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.operator.axis import OUTGOING, RotatedAxis
from schrodinger_tbc.methods.operator.matrix import Operator
from schrodinger_tbc.space.elements import Elements


class SparseSystem:
    """Its pseudo-points are e^{iπ/8} times those of a dense axis, which makes H symmetric."""

    def __init__(self, system: System, t: float = 0.0) -> None:
        """With V as it is at the time t."""
        axes = []
        for axis in system.axes:
            assert isinstance(axis, TransparentAxis) and isinstance(axis.line, Elements)
            axes.append(RotatedAxis(axis.line, axis.ends, axis.approximant, OUTGOING))
        self.system, self.operator = system, Operator.of(system, axes, t)
        self.entries, self.is_node = self.operator.entries, self.operator.is_node

    def resolvent(self, shift: complex) -> Resolvent:
        """The product with (σ − L)⁻¹, which is −i(H − iσ)⁻¹."""
        solve = self.operator.resolvent(1j * shift)
        return lambda vector: -1j * solve(vector)

    def values(self, unknowns: Complex) -> Complex:
        """The scaled values at the nodes."""
        return self.operator.padded(unknowns)[self.system.nodes]

    @cached_property
    def probes(self) -> list[tuple[Matrix, Matrix]]:
        """For each side, the matrices that give T and F at its nodes."""
        phases = sparse.diags_array(np.where(self.is_node, 1, np.exp(-0.5j * OUTGOING)))
        pairs = ((t[:, self.entries], f[:, self.entries]) for t, f in side_probes(self.system))
        return [(t.tocsr(), (f @ phases).tocsr()) for t, f in pairs]

    @property
    def absorption(self) -> NDArray:
        """Each unknown's rate of loss of its square in the box."""
        return -2 * self.operator.potential.imag * self.is_node


def side_probes(system: System) -> list[tuple[Matrix, Matrix]]:
    """For each side, the matrices that give T and F at its nodes from the flattened grid."""
    places = np.arange(math.prod(system.shape)).reshape(system.shape)

    def probe(axis: int, row: Real) -> Matrix:
        (used,), nodes = np.nonzero(row), system.nodes
        face = places[*nodes[:axis], :, *nodes[axis + 1 :]].take(used, axis)
        columns = np.moveaxis(face, axis, -1)
        count = math.prod(system.points) // system.points[axis]
        entries = np.tile(row[used], count), columns.ravel(), len(used) * np.arange(count + 1)
        return sparse.csr_array(entries, (count, places.size))

    return [
        (probe(axis, trace), probe(axis, force))
        for axis, ends in enumerate(system.probes)
        for trace, force in ends
    ]
