"""A fixed choice among the fields that serve as well: of each phase, and among degenerate modes."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.space.line import Line
from schrodinger_tbc.space.tensor import root_weights

DISTINCT = 1e-3
"""Fields whose measures of shape differ by less than this are left as they were found."""
AXIS_WEIGHTS = 1, 0.53, 0.29
"""They differ, so that the measure tells the axes apart."""


def standard_basis(
    lines: Sequence[Line], fields: Complex, degenerate: Sequence[NDArray]
) -> Complex:
    """The matrix that mixes the fields, which are rows of √w u with the norm 1.

    Only those within each `degenerate` group are mixed with each other.
    """
    mixing = np.eye(len(fields), dtype=complex)
    for group in degenerate:
        mixing[np.ix_(group, group)] = orthogonal(lines, fields[group])
    weights = root_weights(lines).ravel()
    return mixing / np.array([phase(field, weights) for field in mixing @ fields])[:, None]


def orthogonal(lines: Sequence[Line], fields: Complex) -> Complex:
    """The nearest orthonormal set, and then the one that is even or odd along each axis.

    That is the one which diagonalises a ridge along each, through the fields' common centre.
    """
    sizes, basis = np.linalg.eigh(fields.conj() @ fields.T)
    if len(fields) == 1 or sizes[0] < DISTINCT:  # At an exceptional point two fields become one.
        return np.eye(len(fields), dtype=complex)
    mixing = (basis / np.sqrt(sizes) @ basis.conj().T).T
    fields = mixing @ fields
    density = (abs(fields) ** 2).mean(axis=0)
    ridges = np.zeros(len(density))
    for x, weight in zip(
        np.meshgrid(*(n.points for n in lines), indexing="ij"), AXIS_WEIGHTS, strict=False
    ):
        squares = (x.ravel() - density @ x.ravel()) ** 2
        ridges += weight / (1 + squares / (density @ squares))
    measures, basis = np.linalg.eigh((fields.conj() * ridges) @ fields.T)
    return basis.T @ mixing if np.diff(measures).min() > DISTINCT else mixing


def phase(scaled: Complex, root_weights: Real) -> complex:
    """Without it ∫u² is positive, and so is Re u at the last node where it has half its peak."""
    turn = np.exp(0.5j * np.angle(scaled @ scaled))
    values = (scaled / turn).real / root_weights
    return complex(turn * np.sign(values[abs(values) > abs(values).max() / 2][-1]))
