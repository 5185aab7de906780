"""The plain data that a batch of steps hands to its kernels."""

from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from schrodinger_tbc.arrays import Matrix
from schrodinger_tbc.compiled.arrays import ComplexMatrix, ComplexVector, Indices, RealVector


class Columns(NamedTuple):
    """A sparse matrix, stored column by column."""

    starts: Indices
    rows: Indices
    values: ComplexVector

    @classmethod
    def of(cls, matrix: Matrix) -> Self:
        own = sparse.csc_array(matrix)
        own.sort_indices()
        return cls(own.indptr.astype(np.int64), own.indices.astype(np.int64), own.data + 0j)


class Profile(NamedTuple):
    """The entries of a matrix with a symmetric pattern that its LU factors can fill.

    Those are each row's from its first up to the diagonal, and their mirror images.
    """

    places: Indices
    """To which each unknown moves, in the order of Cuthill and McKee that keeps the rows short."""
    starts: Indices
    """Of each row's entries, which are stored one row after another."""

    @classmethod
    def of(cls, matrix: Matrix) -> Self:
        from scipy.sparse.csgraph import reverse_cuthill_mckee  # It would slow every other solve.

        pattern = sparse.csr_array(abs(matrix) + abs(matrix.T))
        places = np.argsort(reverse_cuthill_mckee(pattern, symmetric_mode=True))
        (rows, columns), lengths = places[np.array(pattern.nonzero())], np.zeros_like(places)
        np.maximum.at(lengths, rows, rows - columns)
        return cls(places, np.r_[0, np.cumsum(lengths)])


class Factors(NamedTuple):
    profile: Profile
    lower: ComplexVector
    upper: ComplexVector
    """The rows of L and the columns of U, without their diagonals. That of L is 1."""
    pivots: ComplexVector
    """The reciprocals of U's diagonal."""


class Terms(NamedTuple):
    """H(t) − E = kinetic + diagonal + Σ w_j(t) (shapes_j or matrices_j) + g|u|².

    The first two are taken implicitly, and the others explicitly.
    """

    kinetic: Columns
    diagonal: ComplexVector
    shapes: ComplexMatrix
    """Each row is a diagonal."""
    matrices: Columns
    """Side by side."""
    nearest_nodes: Indices
    strengths: RealVector
    """g|u|² at each unknown is its strength times |y|² at its nearest node. Both may be empty."""
