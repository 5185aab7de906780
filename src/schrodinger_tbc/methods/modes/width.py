"""An eigenvalue's imaginary part, from the balance of the mode's squared norm:

    Im E · ∫|u|² = ∫ Im V |u|² − (the flux out through the sides)

The eigenvalue itself has an error of about 1e-16 |E|, but each of these terms keeps its digits.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.methods.modes.eigenpairs import Eigenpair
from schrodinger_tbc.methods.operator.matrix import Operator
from schrodinger_tbc.space.tensor import along, norm

SURE = 1e-4
"""Of a width, the error that is left to the eigenvector's noise, if more would need a solve."""
OFFSET = 1e-9
"""Of the kinetic energy. A solve at a shift so near the eigenvalue leaves as much of the noise."""
MAX_SOLVES = 20
"""After so many, the noise's square has underflowed."""


class Width(NamedTuple):
    imag: float
    noise: float
    """Its error from the eigenvector's noise, and from rounding."""


def width_of(operator: Operator, pair: Eigenpair) -> Width:
    """Im E, for an eigenvector with the usual noise ε."""
    if operator.is_hermitian:
        return Width(0.0, 0.0)
    imag, rounding = balance(operator, pair.vector)
    # The terms are squares of a part of the mode, to which the noise adds 2ε times it, and ε².
    scale = max(kinetic(operator, pair), abs(operator.gains).max())
    accuracy = operator.accuracy
    return Width(imag, accuracy * (2 * (abs(imag) * scale) ** 0.5 + accuracy * scale) + rounding)


def cleaned(operator: Operator, pair: Eigenpair, width: Width) -> tuple[Eigenpair, Width]:
    """Both again after inverse iteration, if the width arises where the mode is nearly noise.

    A broad resonance magnifies any noise, so on a line, where it costs little, each gets that. In
    3D the solves are no more accurate than the eigenvector is.
    """
    is_cheap = operator.is_leaky and len(operator.axes) == 1
    if not (is_cheap or (width.noise > SURE * abs(width.imag) and len(operator.axes) < 3)):
        return pair, width
    shift = pair.energy + OFFSET * kinetic(operator, pair)
    solve = operator.resolvent(shift)
    for _ in range(MAX_SOLVES):
        solved = solve(pair.vector)
        vector = solved / norm(solved)
        left = vector if operator.is_symmetric else pair.left
        pair = Eigenpair(shift + (left @ pair.vector) / (left @ solved), vector, left)
        imag, rounding = balance(operator, pair.vector)
        width = Width(imag, abs(imag - width.imag) + rounding + float(np.finfo(float).tiny))
        if width.noise <= max(SURE * abs(imag), 2 * rounding):
            break
    return pair, width


def kinetic(operator: Operator, pair: Eigenpair) -> float:
    return abs(pair.energy - operator.potential @ abs(pair.vector) ** 2)


def balance(operator: Operator, vector: NDArray) -> tuple[float, float]:
    """Im E and its rounding. For decays the matrix is real but for V, so all unknowns count."""
    is_counted = operator.is_node if operator.is_leaky else slice(None)
    squares, gains = abs(vector[is_counted]) ** 2, operator.potential[is_counted].imag
    imag, size = gains @ squares, abs(gains) @ squares
    if operator.is_leaky:
        padded = operator.padded(vector)
        imag += boundary_terms(operator, padded).imag.sum()
        for index, axis in enumerate(operator.axes):
            terms = operator.end_factors[index] * along(index, abs(axis.exterior), abs(padded))
            terms *= abs(padded)
            size += terms[operator.nodes].sum()
    return float(imag / squares.sum()), float(np.finfo(float).eps * size / squares.sum())


def boundary_terms(operator: Operator, padded: NDArray) -> Complex:
    """Return the integral of −ū ∂ₙu over each side. Its imaginary part is the flux inwards."""
    terms = []
    for index in range(len(operator.axes)):
        products = padded.conj() * operator.exterior(index, padded)
        terms += [products[operator.nodes].take(-side, index).sum() for side in (0, 1)]
    return np.array(terms, complex)
