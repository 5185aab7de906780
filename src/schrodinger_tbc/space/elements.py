"""An axis in pieces, which share their end nodes. A field need be smooth only within each."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from schrodinger_tbc.arrays import Matrix, Real
from schrodinger_tbc.space.line import Line, Lobatto


class Elements(Line):
    """Its matrices are sparse, so that their size grows only as the number of nodes does."""

    is_mirrored = False

    def __init__(
        self, pieces: Sequence[Lobatto], is_periodic: bool = False, wavenumber: float = 0.0
    ) -> None:
        """`wavenumber` is the highest that it carries, if its widest spacing does not tell."""
        self.pieces, self.is_periodic = pieces, is_periodic
        self.edges = np.array([*(piece.interval[0] for piece in pieces), pieces[-1].interval[1]])
        self.interval = float(self.edges[0]), float(self.edges[-1])
        self.points = np.concatenate([*(piece.points[:-1] for piece in pieces), self.edges[-1:]])
        self.points = self.points[:-1] if is_periodic else self.points
        self.owners = np.repeat(np.arange(len(pieces)), list(map(len, pieces)))
        """For each node of each piece in turn, that piece."""
        self.indices = (np.arange(len(self.owners)) - self.owners) % len(self.points)
        """And its place on the whole line."""
        self.own_weights = np.concatenate([piece.weights for piece in pieces])
        self.weights = np.bincount(self.indices, self.own_weights).astype(float)
        if wavenumber:
            self.wavenumber = wavenumber

    def restriction(self, factors: Real) -> Matrix:
        """Return the matrix from the line's values to each piece's in turn, times the factors."""
        rows = np.arange(len(factors) + 1)
        return sparse.csr_array((factors, self.indices, rows), (len(factors), len(self)))

    @cached_property
    def scaled_restriction(self) -> Matrix:
        return self.restriction(np.sqrt(self.own_weights / self.weights[self.indices]))

    @property
    def doubled(self) -> "Elements":
        return Elements([piece.doubled for piece in self.pieces], self.is_periodic)

    def measure(self, x: Real) -> Real:
        return self.pieces[0].measure(x)

    def own_interpolation(self, x: Real) -> Matrix:
        """Return the matrix from the values of each piece in turn to those at x."""
        order = np.argsort(x)
        groups = np.split(x[order], np.searchsorted(x[order], self.edges[1:-1], "right"))
        blocks = [piece.cardinals(group) for piece, group in zip(self.pieces, groups, strict=True)]
        return block_diagonal(blocks)[np.argsort(order)]

    def interpolation(self, x: Real) -> Matrix:
        return self.own_interpolation(x) @ self.restriction(np.ones(len(self.indices)))

    @cached_property
    def gradients(self) -> Matrix:
        """d/dx on the scaled values of each piece in turn."""
        return block_diagonal([piece.gradient for piece in self.pieces])

    def cardinals(self, x: Real) -> Real:
        return self.interpolation(x).toarray()

    @cached_property
    def sparse_stiffness(self) -> Matrix:
        blocks = block_diagonal([piece.stiffness for piece in self.pieces])
        return self.scaled_restriction.T @ blocks @ self.scaled_restriction

    @cached_property
    def stiffness(self) -> Real:
        return self.sparse_stiffness.toarray()

    @cached_property
    def top_modes(self) -> Matrix:
        return block_diagonal([piece.top_modes for piece in self.pieces]) @ self.scaled_restriction


def block_diagonal(blocks: Sequence[Real]) -> Matrix:
    return sparse.csr_array(sparse.block_diag(blocks))
