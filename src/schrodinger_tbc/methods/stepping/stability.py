"""Computed evidence of stability: eigenvalues, and the norm of the field's propagator."""

import numpy as np
from scipy.linalg import eigvals, expm

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.stepping.generators import axis_generator, high_frequency_generator
from schrodinger_tbc.space.grid import Grid, Modes


def exact_eigenvalues(grid: Grid, pade: Approximant) -> Complex:
    """TBC-NP's 2D eigenvalues: every sum of one from each axis."""
    first, second = (
        np.concatenate([eigvals(axis_generator(modes, pade)) for modes in axis.modes])
        for axis in grid.axes
    )
    return np.add.outer(first, second).ravel()


def high_frequency_eigenvalues(grid: Grid, pade: Approximant) -> Complex:
    return np.concatenate([eigvals(high_frequency_generator(b, pade)) for b in grid.blocks])


def propagator_norms(grid: Grid, pade: Approximant, times: Real) -> Real:
    """The largest factor by which TBC-NP can multiply a field's L² norm, at each time."""

    def norm(modes: Modes, t: float) -> float:
        propagator = expm(t * axis_generator(modes, pade))
        return float(np.linalg.norm(propagator[: len(modes), : len(modes)], 2))

    # The propagator is a Kronecker product, and a square's two factors are the same.
    axes = {axis: [max(norm(m, t) for m in axis.modes) for t in times] for axis in set(grid.axes)}
    return np.prod([axes[axis] for axis in grid.axes], axis=0)
