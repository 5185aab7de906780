"""Sparse LU factors, for any matrix whose pattern is symmetric."""

from typing import Any

from schrodinger_tbc.arrays import Matrix, Resolvent


def factorised(matrix: Matrix) -> Resolvent:
    """The product with its inverse."""
    return lu_factors(matrix).solve


def is_positive_definite(symmetric: Matrix) -> bool:
    """Whether all its pivots are positive, which by Sylvester's law makes it so."""
    return bool((lu_factors(symmetric).U.diagonal().real > 0).all())


def lu_factors(matrix: Matrix) -> Any:
    """SuperLU's. The pattern is symmetric, and pivoting would only add to it."""
    from scipy.sparse.linalg import splu  # Its import would slow every other solve.

    options = {"SymmetricMode": True}
    return splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)
