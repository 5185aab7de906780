"""A Hamiltonian whose boundary condition does not depend on the eigenvalue."""

import numpy as np

from schrodinger_tbc.arrays import Resolvent
from schrodinger_tbc.methods.operator.matrix import Operator


class FrozenOperator:
    """H in the box alone, with the boundary condition that belongs to one fixed energy.

    It has no continuum, and as many eigenvalues below that energy as H has.
    """

    def __init__(self, whole: Operator, energy: complex) -> None:
        self.whole, self.energy = whole, energy
        self.potential, self.is_real, self.accuracy = whole.potential, whole.is_real, whole.accuracy

    def resolvent(self, shift: complex) -> Resolvent:
        is_node = self.whole.is_node
        solve = self.whole.resolvent(np.where(is_node, shift, self.energy))
        return lambda vector: is_node * solve(is_node * vector)
