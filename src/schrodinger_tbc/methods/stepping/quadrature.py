"""Convolution quadrature weights for ∂_t^{1/2} and ∂_t^{−1/2}."""

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.schemes import Scheme


def binomial_series(power: float, count: int) -> Real:
    """The coefficients of (1 − ζ)^power."""
    k = np.arange(1, count, dtype=float)
    return np.r_[1, np.cumprod((k - 1 - power) / k)]


def half_order_weights(scheme: Scheme, sign: int, count: int) -> Real:
    """w_k, where Σ w_k ζ^k = (δ(ζ)/δ(0))^{sign/2}."""
    if scheme.midpoint:
        # ((1 − ζ)/(1 + ζ))^{±1/2} = (1 ∓ ζ)(1 − ζ²)^{−1/2}
        return np.repeat(binomial_series(-0.5, count), 2)[:count] * (-sign) ** np.arange(count)
    # δ(ζ)/δ(0) = (1 − ζ)(1 − rζ), and r ≤ 1/3 takes the second series below rounding in 40 terms.
    series, r = binomial_series(sign / 2, max(count, 40)), -scheme.predictor[1]
    return np.convolve(series, series[:40] * r ** np.arange(40))[:count].astype(float)
