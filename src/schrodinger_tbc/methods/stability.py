"""Computed evidence of stability: eigenvalues, and the norm of the field's propagator."""

import numpy as np
from scipy.linalg import eigvals

from schrodinger_tbc.compiled.arrays import Complex, Real
from schrodinger_tbc.methods.exponential import propagators
from schrodinger_tbc.methods.generators import axis_generator, high_frequency_generator
from schrodinger_tbc.methods.pade import Pade
from schrodinger_tbc.space.grid import Grid


def exact_eigenvalues(grid: Grid, pade: Pade) -> Complex:
    """TBC-NP's 2D eigenvalues: every sum of one from each axis."""
    first, second = (
        np.concatenate([eigvals(axis_generator(modes, pade)) for modes in axis.modes])
        for axis in grid.axes
    )
    return np.add.outer(first, second).ravel()


def high_frequency_eigenvalues(grid: Grid, pade: Pade) -> Complex:
    return np.concatenate([eigvals(high_frequency_generator(b, pade)) for b in grid.blocks])


def propagator_norms(grid: Grid, pade: Pade, times: Real) -> Real:
    """The largest factor by which TBC-NP can multiply a field's L² norm, at each time."""

    def norm(t: float) -> float:
        return max(
            float(
                np.linalg.norm(p[: len(a), : len(a)], 2) * np.linalg.norm(q[: len(b), : len(b)], 2)
            )
            for (a, b), (p, q) in zip(grid.blocks, propagators(grid, pade, t), strict=True)
        )

    return np.array([norm(t) for t in times])
