"""Exterior complex scaling: elements beyond an open end, whose lengths may be complex.

An outgoing wave e^{ikx} decays along them, and the wall at their end reflects next to nothing. Each
has Radau's nodes, of which none lies at its inner end. So the box keeps its own real weights.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Self

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray
from scipy import sparse
from scipy.special import roots_jacobi

from schrodinger_tbc.arrays import Matrix, Real


@cache
def radau_rule(degree: int) -> tuple[Real, Real, Real]:
    """Return the nodes in (0, 1], their weights, and d/dx there from values at 0 and at them."""
    inner, weights = roots_jacobi(degree - 1, 1, 0)
    x = np.r_[0, (1 + inner) / 2, 1]
    gaps = x[:, None] - x + np.eye(len(x))
    derivative = gaps.prod(axis=1)[:, None] / gaps.prod(axis=1) / gaps
    derivative -= np.diag(derivative.sum(axis=1))
    return x[1:], np.r_[weights / (1 - inner) / 2, degree**-2.0], derivative[1:]


@dataclass(frozen=True, eq=False)
class Tail:
    lengths: NDArray
    degrees: NDArray
    power: int
    end: float
    """The space widens as the `power` of a radius, which is `end` where the tail begins."""
    is_closed: bool
    """Whether V rises for ever along it."""
    shortfall: float = 1.0
    """How many times more it reflects than it was meant to, if it has all the elements allowed."""

    def at_nodes(self, part: int) -> Real:
        return np.concatenate([radau_rule(degree)[part] for degree in self.degrees.tolist()])

    @cached_property
    def own_lengths(self) -> NDArray:
        """The length of each node's element."""
        return np.repeat(self.lengths, self.degrees)

    @cached_property
    def offsets(self) -> NDArray:
        starts = np.repeat(np.cumsum(self.lengths) - self.lengths, self.degrees)
        return starts + self.own_lengths * self.at_nodes(0)

    @property
    def separators(self) -> NDArray:
        return np.cumsum(self.degrees)[:-1]

    @property
    def straight_length(self) -> float:
        """That of the elements before the first that turns."""
        return float(self.lengths.real[np.logical_and.accumulate(self.lengths.imag == 0)].sum())

    def cardinals(self, offsets: Real) -> tuple[Real, Real, NDArray]:
        """Return the weights that give u and u′ at real offsets, and their nodes' numbers.

        They are on (offset, node), and act on T and √w u. The real elements have one degree.
        """
        lengths, degree = self.lengths.real, int(self.degrees[0])
        ends = np.cumsum(lengths[self.lengths.imag == 0])
        owners = np.searchsorted(ends[:-1], offsets)
        places, weights, _ = radau_rule(degree)
        inverse = np.linalg.inv(legendre.legvander(2 * np.r_[0, places] - 1, degree))
        polynomials = legendre.legvander(1 + 2 * (offsets - ends[owners]) / lengths[owners], degree)
        slopes = polynomials[:, :-1] @ legendre.legder(inverse) * 2 / lengths[owners, None]
        nodes = degree * owners[:, None] + np.arange(degree + 1)
        roots = np.r_[1, np.sqrt(np.outer(lengths[: len(ends)], weights)).ravel()][nodes]
        return polynomials @ inverse / roots, slopes / roots, nodes

    @cached_property
    def gradient(self) -> Matrix:
        """G, where the matrix is GᵀG. It takes T and √w u to √w u′, with the weights w."""
        widening = (1 + self.offsets / self.end) ** self.power if self.power else 1
        roots = np.sqrt(self.at_nodes(1) * self.own_lengths * widening)
        blocks = sparse.block_diag([radau_rule(p)[2] for p in self.degrees.tolist()], "coo")
        # Each element begins at the last node of the one before.
        columns = blocks.col - np.repeat(np.arange(len(self.degrees)), self.degrees + 1)[blocks.col]
        values = blocks.data * (roots / self.own_lengths)[blocks.row] / np.r_[1, roots][columns]
        return sparse.csr_array((values, (blocks.row, columns)))

    @cached_property
    def matrix(self) -> Matrix:
        return (self.gradient.T @ self.gradient).tocsr()

    @cached_property
    def dilation(self) -> Matrix:
        """The weights take a factor on the lengths to the power 1 + g, and d/dx to the power −1."""
        g = (
            self.power * self.offsets / (self.end + self.offsets)
            if self.power
            else 0 * self.offsets
        )
        gradient = self.gradient
        change = sparse.diags_array((g - 1) / 2) @ gradient
        change -= gradient @ sparse.diags_array(np.r_[0, (1 + g) / 2])
        return (change.T @ gradient + gradient.T @ change).tocsr()

    def gauge(self, offsets: NDArray) -> tuple[NDArray, NDArray]:
        """Return g and 1 − g′ for a function g that starts as the offset, and then levels off.

        It does so over about the length of the first element. A kink in g would put one in the
        field, which would change with the momentum. Explicit steps have only the order 1 there.
        """
        length = abs(self.lengths[0])
        rise = -np.expm1(-offsets / length)
        return length * (rise + rise**2 / 2 + rise**3 / 3), rise**3

    @cached_property
    def transport(self) -> Matrix:
        """The term in p of (G + ipR)*(G + ipR), where R takes each node's 1 − g′."""
        shares = sparse.diags_array(
            self.gauge(self.offsets)[1], offsets=1, shape=self.gradient.shape
        )
        product = self.gradient.T @ shares
        return (1j * (product - product.T)).tocsr()

    def conjugate(self) -> Self:
        return replace(self, lengths=self.lengths.conj())
