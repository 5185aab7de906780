"""−d²/dx² on one axis and its pseudo-points, as a symmetric matrix.

Outside, a field falls off as e^{−κx}, with κ² = V − E. The approximant is exact at κ = ρ_j e^{−iθ}.
With θ = π/4 it lets waves out. With θ = 0 it is exact on decays, and the matrix is real. With
θ = −π/4 it is exact on the waves that come in, and fade outwards, to feed a mode that V absorbs.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from schrodinger_tbc.arrays import Complex, Matrix
from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.discretisation.axis import PaddedAxis
from schrodinger_tbc.problems.edges import OPEN, Ends
from schrodinger_tbc.space.elements import Elements

OUTGOING = np.pi / 4
"""θ."""
POWERS = np.array([1, 1.5, 2])
"""Of a factor on the nodes ρ_j, that b₀, √b_k and η_k² take."""


class RotatedAxis(PaddedAxis):
    line: Elements

    def __init__(self, line: Elements, ends: Ends, approximant: Approximant, angle: float) -> None:
        super().__init__(line, ends, approximant.order)
        self.approximant, self.turn = approximant, np.exp(-1j * angle) if angle else 1.0

    def conjugate(self) -> "RotatedAxis":
        """The same axis, turned the other way."""
        return RotatedAxis(self.line, self.ends, self.approximant, float(np.angle(self.turn)))

    def boundary(self, factors: Sequence[complex]) -> Matrix:
        """The terms b₀T², −2√b_k Tψ_k and η_k²ψ_k² of the energy, each with a factor."""
        own, coupling, outer = factors
        matrix = sparse.csr_array((self.size, self.size))
        for side in (side for side, kind in enumerate(self.ends) if kind == OPEN):
            pseudo, trace = self.pseudo_points[side], self.line.weights[-side] ** -0.5
            end = self.end_nodes[side]
            node = np.full(self.order, end)
            links = -coupling * np.sqrt(self.approximant.residues) * trace
            corner = own * self.approximant.constant * trace**2
            values = np.r_[corner, links, links, outer * self.approximant.poles]
            places = np.r_[end, node, pseudo, pseudo], np.r_[end, pseudo, node, pseudo]
            matrix = matrix + sparse.csr_array((values, places), matrix.shape)
        return matrix

    @cached_property
    def exterior(self) -> Matrix:
        return self.boundary(self.turn**POWERS)

    @cached_property
    def dilation(self) -> Matrix:
        """The derivative of H by the logarithm of a factor on all the nodes ρ_j."""
        return self.boundary(POWERS * self.turn**POWERS)

    @cached_property
    def kinetic(self) -> Matrix:
        inner = self.line.sparse_stiffness.tocoo()
        places = inner.row + self.nodes.start, inner.col + self.nodes.start
        return sparse.csr_array((inner.data, places), (self.size, self.size)) + self.exterior

    def free_generator(self) -> Complex:
        return -1j * self.kinetic.toarray()
