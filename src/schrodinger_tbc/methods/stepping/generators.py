"""The matrices L of the Padé boundaries before time is discretised, where y' = L y."""

import numpy as np

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.methods.boundary.approximant import OMEGA, Approximant
from schrodinger_tbc.methods.stepping.high_frequency import CORNER, tangential
from schrodinger_tbc.space.grid import Block, Modes


def axis_generator(modes: Modes, pade: Approximant) -> Complex:
    """TBC-NP on one axis, for y = (u, √b φ). The 2D generator is a Kronecker sum of two of these.

    Scaling φ by √b balances the matrix, which keeps its exponential accurate.
    """
    e = modes.trace
    coupling = np.outer(e, np.sqrt(pade.residues))
    interior = -1j * np.diag(modes.stiffness) - OMEGA * pade.constant * np.outer(e, e)
    return np.block([[interior, OMEGA * coupling], [coupling.T, -np.diag(pade.poles)]])


def high_frequency_generator(block: Block, pade: Approximant) -> Complex:
    """HF-CP on one block, the system of the paper's appendix, for y = (U by rows, φ₀, …, φ_K)."""
    first, second = block
    trace = np.vstack(
        [np.kron(first.trace, np.eye(len(second))), np.kron(np.eye(len(first)), second.trace)]
    )
    corner = np.kron(first.trace, second.trace)
    stiffness = np.diag(np.add.outer(first.stiffness, second.stiffness).ravel())
    interior = -1j * (stiffness + CORNER * np.outer(corner, corner))
    interior -= OMEGA * pade.constant * trace.T @ trace
    poles, weights = pade.both_orders()
    feedback = np.hstack([-OMEGA * trace.T * (b + tangential(block) * d) for b, d in weights.T])
    decay = -np.diag(np.repeat(poles, len(trace)))
    return np.block([[interior, feedback], [np.tile(trace, (len(poles), 1)), decay]])
