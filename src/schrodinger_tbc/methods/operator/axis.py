"""−d²/dx² on a line of elements and on what lies beyond its ends, as a symmetric matrix."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from schrodinger_tbc.arrays import Complex, Matrix
from schrodinger_tbc.methods.boundary.approximant import OMEGA
from schrodinger_tbc.methods.discretisation.axis import PaddedAxis
from schrodinger_tbc.methods.operator.exterior import Exterior
from schrodinger_tbc.problems.edges import OPEN, Ends
from schrodinger_tbc.space.elements import Elements


class SparseAxis(PaddedAxis):
    line: Elements

    def __init__(self, line: Elements, ends: Ends, exteriors: Sequence[Exterior | None]) -> None:
        """There is an exterior for each end, but only that of an open end is used."""
        pairs = enumerate(zip(ends, exteriors, strict=True))
        self.exteriors = {side: each for side, (end, each) in pairs if each and end == OPEN}
        counts = {side: len(each.matrix) - 1 for side, each in self.exteriors.items()}
        super().__init__(line, ends, (counts.get(0, 0), counts.get(1, 0)))
        self.is_leaky = any(np.iscomplexobj(each.matrix) for each in self.exteriors.values())

    def conjugate(self) -> "SparseAxis":
        """Return the same axis, turned the other way."""
        turned = {side: each.conjugate() for side, each in self.exteriors.items()}
        return SparseAxis(self.line, self.ends, [turned.get(0), turned.get(1)])

    def outwards(self, side: int) -> NDArray:
        """Return the places of an end's node and of the unknowns beyond it."""
        return np.r_[self.end_nodes[side], self.pseudo_points[side][::-1]]

    @property
    def separators(self) -> NDArray:
        """The places of the elements' ends, and one beyond each of its own ends."""
        ends = np.cumsum([0, *(len(piece) - 1 for piece in self.line.pieces)])
        return np.r_[-1, self.nodes.start + ends, self.size]

    def placed(self, blocks: dict[int, NDArray]) -> Matrix:
        """Return the sum of some of the exteriors' matrices, for the axis's scaled values."""
        matrix = sparse.csr_array((self.size, self.size))
        for side, block in blocks.items():
            factors, places = np.ones(len(block)), self.outwards(side)
            factors[0] = self.line.trace(side)
            rows, columns = np.nonzero(block)
            values = block[rows, columns] * factors[rows] * factors[columns]
            matrix = matrix + sparse.csr_array(
                (values, (places[rows], places[columns])), matrix.shape
            )
        return matrix

    @cached_property
    def exterior(self) -> Matrix:
        return self.placed({side: each.matrix for side, each in self.exteriors.items()})

    @cached_property
    def dilation(self) -> Matrix:
        return self.placed({side: each.dilation for side, each in self.exteriors.items()})

    @cached_property
    def kinetic(self) -> Matrix:
        inner = self.line.sparse_stiffness.tocoo()
        places = inner.row + self.nodes.start, inner.col + self.nodes.start
        return sparse.csr_array((inner.data, places), (self.size, self.size)) + self.exterior

    @cached_property
    def probes(self) -> Complex:
        """The rows that give T and F = −ω ∂ₙu, on (end, T or F, entry)."""
        rows = np.zeros((2, 2, self.size), complex)
        for side, each in self.exteriors.items():
            places, trace = self.outwards(side), self.line.trace(side)
            rows[side, 0, places[0]], rows[side, 1, places] = trace, OMEGA * each.matrix[0]
            rows[side, 1, places[0]] *= trace
        return rows

    def free_generator(self) -> Complex:
        return -1j * self.kinetic.toarray()
