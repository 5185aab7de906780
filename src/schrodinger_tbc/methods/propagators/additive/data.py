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


class Factors(NamedTuple):
    """SuperLU's, with the places to which it moves each row and each column."""

    lower: Columns
    upper: Columns
    pivots: ComplexVector
    """The reciprocals of the upper factor's diagonal."""
    row_places: Indices
    column_places: Indices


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
