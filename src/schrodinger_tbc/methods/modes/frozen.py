"""A Hamiltonian whose boundary condition does not depend on the eigenvalue."""

import numpy as np

from schrodinger_tbc.arrays import Resolvent
from schrodinger_tbc.methods.operator.matrix import Operator


class FrozenOperator:
    """H in the box alone, with the boundary condition that belongs to one fixed energy.

    It has no continuum, and as many eigenvalues below that energy as H has, unless a tail attracts.
    """

    def __init__(self, whole: Operator, energy: complex) -> None:
        self.whole, self.energy = whole, energy
        self.potential, self.is_real, self.accuracy = whole.potential, whole.is_real, whole.accuracy
        self.is_symmetric, self.is_hermitian = whole.is_symmetric, whole.is_hermitian

    @property
    def transposed(self) -> "FrozenOperator":
        return FrozenOperator(self.whole.transposed, self.energy)

    def resolvent(self, shift: complex) -> Resolvent:
        is_node = self.whole.is_node
        solve = self.whole.resolvent(np.where(is_node, shift, self.energy))
        return lambda vector: is_node * solve(is_node * vector)


def has_attractive_tail(operator: Operator) -> bool:
    """Whether V lies below its limit anywhere in a tail, which may then hold states by itself."""
    for index, axis in enumerate(operator.axes):
        heights = np.moveaxis(operator.grid_potential.real, index, 0)
        if any((heights[axis.pseudo_points[side]] < heights[-side]).any() for side in axis.tails):
            return True
    return False
