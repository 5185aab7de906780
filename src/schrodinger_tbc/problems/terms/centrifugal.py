"""The kinetic energy around the axis of a round geometry. The rest of it is in the weights."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.terms.term import (
    TAIL_ANGLE,
    Coefficients,
    Nodes,
    Structure,
    Term,
    TermAnalysis,
)


class Centrifugal(Term):
    """m²u/r², or l(l + 1)u/r². Even without it the space widens outwards, and so needs a tail."""

    def analysed(self, hamiltonian: Hamiltonian, duration: float) -> TermAnalysis:
        sides = [side for side in hamiltonian.open_sides if side[0] == 0]
        return TermAnalysis(Structure.SPARSE, tails=dict.fromkeys(sides, TAIL_ANGLE))

    def heights(self, hamiltonian: Hamiltonian, axes: Sequence[NDArray]) -> NDArray:
        assert hamiltonian.radius
        return hamiltonian.radius.barrier / np.ix_(*axes)[0] ** 2

    def coefficients(self, nodes: Nodes, t: float) -> Coefficients:
        return Coefficients(angular=self.heights(nodes.hamiltonian, nodes.points))
