"""The modes across a lead, in a basis that does not depend on the mesh."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.operator.matrix import Operator

FIRST_LOBE = 0.05
"""Of a mode's peak. Its sign is taken where it first reaches this, as its far tails are noise."""
LOSS_MARGIN = 10
"""A guide's mode is bound by at least so many times |Im λ|, which is the pseudo-points' error."""


class TransverseModes(NamedTuple):
    values: Real
    """Ascending."""
    right: NDArray
    left: NDArray
    """The columns of the first are the modes, and the rows of the second read their amplitudes."""


def all_modes(matrix: NDArray, lower_bound: float) -> TransverseModes:
    """Return those of a Hermitian matrix. Its inverse keeps the low ones exact on a graded mesh."""
    vectors = linalg.eigh(np.linalg.inv(matrix - lower_bound * np.eye(len(matrix))))[1][:, ::-1]
    values = np.vecdot(vectors.T, (matrix @ vectors).T).real
    return TransverseModes(values, vectors, vectors.conj().T)


def bound_modes(
    matrix: NDArray, lower_bound: float, upper_bound: float, is_node: NDArray
) -> TransverseModes:
    """Return the modes below a continuum, of a matrix that has pseudo-points beside its nodes.

    They are orthonormal on the whole line. Its Gram matrix Γ follows from the nodes alone, as the
    left eigenvectors there are Γ⁻¹ times the conjugates of the right ones.
    """
    inverse = np.linalg.inv(matrix - lower_bound * np.eye(len(matrix)))
    reciprocals, left, right = linalg.eig(inverse, left=True)
    values = lower_bound + 1 / reciprocals
    is_bound = upper_bound - values.real > LOSS_MARGIN * abs(values.imag)
    kept = np.flatnonzero(is_bound & (values.real > lower_bound))
    kept = kept[np.argsort(values.real[kept])]
    right, left = right[:, kept], left[:, kept].conj().T
    left, inner = np.linalg.solve(left @ right, left), right[is_node]
    gram = inner.conj().T @ inner @ np.linalg.inv(left[:, is_node] @ inner)
    factor = np.linalg.cholesky((gram + gram.conj().T) / 2).conj().T
    return TransverseModes(values.real[kept], right @ np.linalg.inv(factor), factor @ left)


def standardised(
    modes: TransverseModes, face: Operator, count: int, closeness: float
) -> TransverseModes:
    """Fix the first so many modes. Those whose values lie within `closeness` count as degenerate.

    Degenerate modes are parted by their place, or by their momentum around a periodic side. Each
    mode's first lobe is then positive, but for the phase ∫A dx from the side's lower end.
    """
    if not face.axes or not count:
        return modes
    values, right, left = modes.values.copy(), modes.right + 0j, modes.left + 0j
    line = face.axes[0].line

    def at_nodes(vectors: NDArray) -> Complex:
        return np.array([face.padded(each)[face.nodes] for each in vectors.T]).T

    breaks = np.flatnonzero(np.diff(values[:count]) > closeness) + 1
    for group in (each for each in np.split(np.arange(count), breaks) if len(each) > 1):
        mixing = linalg.eigh(label_matrix(face, at_nodes(right[:, group])))[1]
        right[:, group], left[group] = right[:, group] @ mixing, mixing.conj().T @ left[group]
        values[group] = values[group].mean()
    plain = at_nodes(right[:, :count]) / np.sqrt(line.weights)[:, None]
    for phases in face.coefficients.phases:
        plain *= np.exp(-1j * phases[np.unique(line.indices, return_index=True)[1]])[:, None]
    firsts = np.argmax(abs(plain) > FIRST_LOBE * abs(plain).max(axis=0), axis=0)
    turns = np.sign(plain[firsts, np.arange(count)])
    right[:, :count] /= turns
    left[:count] *= turns[:, None]
    return TransverseModes(values, right, left)


def label_matrix(face: Operator, scaled: Complex) -> Complex:
    """Return the Hermitian matrix between some modes whose eigenvectors tell them apart."""
    line = face.axes[0].line
    places = (line.points - line.interval[0]) / np.ptp(line.interval)
    if not line.is_periodic:
        return scaled.conj().T * places @ scaled
    own = line.scaled_restriction @ scaled
    momentum = -1j * np.ptp(line.interval) * own.conj().T @ (line.gradients @ own)
    return momentum + scaled.conj().T * np.sin(2 * np.pi * places + 1) @ scaled
