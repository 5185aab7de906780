"""A static linear system y′ = Ly on elements, where L = −iH."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from schrodinger_tbc.arrays import Complex, Matrix, Resolvent
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.operator.matrix import Operator
from schrodinger_tbc.methods.operator.mirror import Fold, Mirrors


class SparseSystem:
    def __init__(self, system: System, t: float = 0.0, field: Complex | None = None) -> None:
        """H is as it is at the time t.

        Given the `field` on the flattened grid, it is folded along the axes where both are even.
        """
        self.system, self.t, self.whole = system, t, Operator.of(system, t)
        self.entries, self.mirrors = self.whole.entries, Mirrors(self.whole)
        axes = [] if field is None else self.mirrors.keeping_field(field[self.entries])
        self.fold = Fold(self.mirrors, axes)
        self.operator, self.is_node = self.fold.operator, self.fold.operator.is_node

    def unknowns(self, field: Complex) -> Complex:
        """Return those of a field on the flattened grid."""
        return self.fold.folded(field[self.entries])

    def padded(self, unknowns: Complex) -> Complex:
        return self.whole.padded(self.fold.unfolded(unknowns))

    def resolvent(self, shift: complex) -> Resolvent:
        """The product with (σ − L)⁻¹, which is −i(H − iσ)⁻¹."""
        solve = self.operator.resolvent(1j * shift, is_complex=True)
        return lambda vector: -1j * solve(vector)

    def values(self, unknowns: Complex) -> Complex:
        """The scaled values at the nodes."""
        return self.padded(unknowns)[self.system.nodes]

    @cached_property
    def probes(self) -> list[tuple[Matrix, Matrix]]:
        """The matrices that give T and F at each side's nodes."""
        found = []
        for side, (trace, force) in enumerate(side_probes(self.system)):
            factors = np.broadcast_to(self.whole.end_factors[side // 2], self.system.shape)
            force = force.multiply(factors.ravel()).tocsr()
            found.append(tuple(x[:, self.entries] @ self.fold.matrix for x in (trace, force)))
        return found

    @property
    def absorption(self) -> NDArray:
        """Each unknown's rate of loss of its square in the box."""
        return -2 * self.operator.potential.imag * self.is_node


def side_probes(system: System) -> list[tuple[Matrix, Matrix]]:
    """Return the matrices that give T and F at each side's nodes from the flattened grid."""
    places = np.arange(math.prod(system.shape)).reshape(system.shape)

    def probe(axis: int, row: NDArray) -> Matrix:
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
