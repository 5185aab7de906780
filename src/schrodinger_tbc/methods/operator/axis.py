"""−d²/dx² on a line of elements and on what lies beyond its ends, as a symmetric matrix."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from schrodinger_tbc.arrays import Complex, Matrix, Real
from schrodinger_tbc.methods.boundary.approximant import OMEGA
from schrodinger_tbc.methods.discretisation.axis import PaddedAxis
from schrodinger_tbc.methods.discretisation.graded import GradedMesh
from schrodinger_tbc.methods.operator.exterior import Exterior
from schrodinger_tbc.methods.operator.tail import Tail
from schrodinger_tbc.problems.analysis.analytic import LIMITS
from schrodinger_tbc.problems.edges import OPEN, Ends
from schrodinger_tbc.problems.terms.term import Side
from schrodinger_tbc.space.elements import Elements
from schrodinger_tbc.space.tensor import along


class SparseAxis(PaddedAxis):
    """The last node of a tail is a wall. It holds V's limit, from which the thresholds follow."""

    line: Elements

    def __init__(self, line: Elements, ends: Ends, exteriors: Sequence[Exterior | None]) -> None:
        """There is an exterior for each end, but only that of an open end is used."""
        pairs = enumerate(zip(ends, exteriors, strict=True))
        self.exteriors = {side: each for side, (end, each) in pairs if each and end == OPEN}
        self.tails = {side: x for side, x in self.exteriors.items() if isinstance(x, Tail)}
        counts = {side: each.matrix.shape[0] - 1 for side, each in self.exteriors.items()}
        super().__init__(line, ends, (counts.get(0, 0), counts.get(1, 0)))
        self.falls_short = any(tail.shortfall > 1 for tail in self.tails.values())
        self.is_leaky = any(np.iscomplexobj(each.matrix) for each in self.exteriors.values())

    def conjugate(self) -> "SparseAxis":
        """Return the same axis, turned the other way."""
        turned = {side: each.conjugate() for side, each in self.exteriors.items()}
        return SparseAxis(self.line, self.ends, [turned.get(0), turned.get(1)])

    def outwards(self, side: int) -> NDArray:
        """Return the places of an end's node and of the unknowns beyond it."""
        return np.r_[self.end_nodes[side], self.pseudo_points[side][::-1]]

    @property
    def walls(self) -> list[int]:
        return [*super().walls, *(int(self.outwards(side)[-1]) for side in self.tails)]

    @property
    def closed_limits(self) -> list[int]:
        """The last places of the tails along which V rises for ever."""
        return [-side for side, tail in self.tails.items() if tail.is_closed]

    def points(self, stretch: float = 1.0) -> NDArray:
        """Return the coordinates of all its places, with its tails stretched by a factor."""
        points = self.line.framed_points[self.padding].astype(complex)
        for side, tail in self.tails.items():
            offsets = np.r_[stretch * tail.offsets[:-1], LIMITS[-1] * np.ptp(self.line.interval)]
            points[self.outwards(side)[1:]] += (2 * side - 1) * offsets
        return points if points.imag.any() else points.real

    @property
    def separators(self) -> NDArray:
        """The places of the elements' ends, and one beyond each of its own ends."""
        ends = np.cumsum([0, *(len(piece) - 1 for piece in self.line.pieces)])
        outer = (self.outwards(side)[tail.separators] for side, tail in self.tails.items())
        return np.sort(np.r_[-1, self.nodes.start + ends, *outer, self.size])

    def at_nodes(self, values: Real) -> Real:
        """Return the means at all its places of values at each element's nodes, along axis 0."""
        means = along(0, self.line.scaled_restriction.power(2).T.tocsr(), values)
        return means[(self.padding - 1).clip(0, len(self.line) - 1)]

    @property
    def restriction(self) -> Matrix:
        """The matrix from all the axis's places to each element's scaled values."""
        return self.line.scaled_restriction @ sparse.eye_array(self.size, format="csr")[self.nodes]

    def placed(self, blocks: dict[int, Matrix]) -> Matrix:
        """Return the sum of some of the exteriors' matrices, for the axis's scaled values."""
        matrix = sparse.csr_array((self.size, self.size))
        for side, block in blocks.items():
            entries, places = sparse.coo_array(block), self.outwards(side)
            factors = np.r_[self.line.trace(side), np.ones(len(places) - 1)]
            values = entries.data * factors[entries.row] * factors[entries.col]
            indices = places[entries.row], places[entries.col]
            matrix = matrix + sparse.csr_array((values, indices), matrix.shape)
        return matrix

    @cached_property
    def exterior(self) -> Matrix:
        return self.placed({side: each.matrix for side, each in self.exteriors.items()})

    @cached_property
    def dilation(self) -> Matrix:
        return self.placed({side: each.dilation for side, each in self.exteriors.items()})

    @property
    def gauge(self) -> tuple[NDArray, NDArray]:
        """g and 1 − g′ at all its places, where g is x in the box and levels off in its tails."""
        g, shares = self.line.framed_points[self.padding] + 0j, np.zeros(self.size, complex)
        for side, tail in self.tails.items():
            places, (rise, shares_there) = self.outwards(side)[1:], tail.gauge(tail.offsets)
            g[places] += (2 * side - 1) * rise
            shares[places] = shares_there
        return g, shares

    @property
    def transport(self) -> Matrix:
        """The term in p of (−i∂ + p(1 − g′))², which lies in its tails."""
        return self.placed({side: (2 * side - 1) * x.transport for side, x in self.tails.items()})

    @cached_property
    def kinetic(self) -> Matrix:
        inner = self.line.sparse_stiffness.tocoo()
        places = inner.row + self.nodes.start, inner.col + self.nodes.start
        return sparse.csr_array((inner.data, places), (self.size, self.size)) + self.exterior

    @cached_property
    def probes(self) -> Complex:
        """The rows that give T and F = −ω ∂ₙu, on (end, T or F, entry)."""
        rows = np.zeros((2, 2, self.size), complex)
        for side in self.exteriors:
            end, trace = self.end_nodes[side], self.line.trace(side)
            rows[side, 0, end] = trace
            rows[side, 1] = OMEGA / trace * self.exterior[[end]].toarray()
        return rows


def sparse_axes(
    mesh: GradedMesh, level: Sequence[Exterior], tails: Mapping[Side, Exterior]
) -> list[SparseAxis]:
    """Return a mesh's axes. `level` has each one's exterior for the ends that have no tail."""
    return [
        SparseAxis(line, ends, [tails.get((axis, side), level[axis]) for side in (0, 1)])
        for axis, (line, ends) in enumerate(zip(mesh.lines, mesh.hamiltonian.edges, strict=True))
    ]
