"""Polynomials on (−1, 1), in the orthonormal Legendre basis."""

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.linalg import eigvalsh_tridiagonal
from scipy.special import eval_legendre

from schrodinger_tbc.arrays import Real


def lgl_points(count: int) -> Real:
    """The ends, and between them the zeros of the Jacobi polynomial P^(1,1) of degree count − 2."""
    k = np.arange(1, count - 2)
    recurrence = np.sqrt(k * (k + 2) / ((2 * k + 1) * (2 * k + 3)))
    points = np.r_[-1, eigvalsh_tridiagonal(np.zeros(count - 2), recurrence), 1]
    return (points - points[::-1]) / 2


def lgl_weights(points: Real) -> Real:
    count = len(points)
    return 2 / (count * (count - 1) * eval_legendre(count - 1, points) ** 2)


def polynomials(points: Real, count: int) -> Real:
    """The first `count` basis polynomials at the points, one a column."""
    return legvander(points, count - 1) * np.sqrt(np.arange(count) + 0.5)


def interpolation(points: Real) -> tuple[Real, Real, Real]:
    """For LGL points: the quadrature weights, coefficients → values, and values → coefficients."""
    weights, synthesis = lgl_weights(points), polynomials(points, len(points))
    # The quadrature is exact for every product but the last polynomial's square.
    analysis = synthesis.T * weights / (weights @ synthesis**2)[:, None]
    return weights, synthesis, analysis


def derivative(count: int) -> Real:
    """The matrix that takes a polynomial's coefficients to its derivative's."""
    row, column = np.ogrid[:count, :count]
    coupled = (column > row) & ((column - row) % 2 == 1)
    return coupled * np.sqrt((2.0 * row + 1) * (2 * column + 1))
