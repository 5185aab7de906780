"""A Hamiltonian whose boundary condition does not depend on the eigenvalue."""

import numpy as np

from schrodinger_tbc.arrays import Resolvent
from schrodinger_tbc.methods.operator.matrix import Operator


class FrozenOperator:
    """H in the box alone, with the boundary condition that belongs to one fixed energy.

    It has no continuum, and as many eigenvalues below that energy as H has. That needs the outside
    to hold no state by itself, so where a tail attracts, it counts as part of the box.
    """

    def __init__(self, whole: Operator, energy: complex) -> None:
        self.whole, self.energy = whole, energy
        self.potential, self.is_real, self.accuracy = whole.potential, whole.is_real, whole.accuracy
        self.is_symmetric, self.is_hermitian = whole.is_symmetric, whole.is_hermitian

    @property
    def transposed(self) -> "FrozenOperator":
        return FrozenOperator(self.whole.transposed, self.energy)

    def resolvent(self, shift: complex) -> Resolvent:
        whole, is_attractive = self.whole, np.zeros(self.whole.grid_potential.shape, bool)
        for index, axis in enumerate(whole.axes):
            heights, marks = (
                np.moveaxis(x, index, 0) for x in (whole.grid_potential.real, is_attractive)
            )
            for side in axis.tails:
                marks[axis.pseudo_points[side]] |= (
                    heights[axis.pseudo_points[side]] < heights[-side]
                )
        is_node = whole.is_node | is_attractive.ravel()[whole.entries]
        solve = self.whole.resolvent(np.where(is_node, shift, self.energy))
        return lambda vector: is_node * solve(is_node * vector)
