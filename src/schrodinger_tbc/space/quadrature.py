"""Gauss's quadrature on panels."""

from functools import cache

import numpy as np
from numpy.polynomial.legendre import leggauss

from schrodinger_tbc.arrays import Real

reference_rule = cache(leggauss)


def gauss_rule(lows: Real, highs: Real, order: int) -> tuple[Real, Real]:
    """The points and the weights, panel after panel."""
    (abscissas, weights), half = reference_rule(order), (highs - lows)[:, None] / 2
    return np.ravel(lows[:, None] + half * (1 + abscissas)), np.ravel(half * weights)
