"""Linear solves in three dimensions, where the factors of a sparse matrix would be too full."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Resolvent
from schrodinger_tbc.errors import RunError
from schrodinger_tbc.problems.analysis.probe import mixed_part
from schrodinger_tbc.space.tensor import along_each, others

RESTART, MAX_RESTARTS = 80, 12


def iterative_resolvent(
    kinetic: Sequence[NDArray], diagonal: NDArray, accuracy: float
) -> Resolvent:
    """For a sum of one matrix along each axis and a diagonal D, by GMRES.

    The axes' matrices, with D's parts along them, make a separable S that their eigenvectors
    invert. What is left of D is R, and (S + R)⁻¹ = S⁻¹(1 + RS⁻¹)⁻¹.
    """
    from scipy.sparse.linalg import LinearOperator, gmres  # Its import would slow other solves.

    shape = tuple(map(len, kinetic))
    rest = mixed_part(grid := diagonal.reshape(shape))
    separable, rest = grid - rest, rest.ravel()
    values, bases = [], []
    for axis, matrix in enumerate(kinetic):
        part = separable.mean(axis=others(axis, 3)) - separable.mean() * 2 / 3
        own = matrix + np.diag(part)
        eigenvalues, basis = np.linalg.eigh(own) if np.isrealobj(own) else np.linalg.eig(own)
        values.append(eigenvalues)
        bases.append(basis)
    inverses, factors = list(map(np.linalg.inv, bases)), 1 / sum(np.ix_(*values))

    def separable_solve(vector: NDArray) -> NDArray:
        return along_each(bases, factors * along_each(inverses, vector.reshape(shape))).ravel()

    kind = np.result_type(factors, rest)
    whole = LinearOperator((rest.size,) * 2, lambda v: v + rest * separable_solve(v), dtype=kind)

    def solve(vector: NDArray) -> NDArray:
        found, failed = gmres(whole, vector, rtol=accuracy, restart=RESTART, maxiter=MAX_RESTARTS)
        if failed:
            raise RunError("the potential is too high or too sharp for a search for modes in 3D")
        return separable_solve(found)

    return solve
