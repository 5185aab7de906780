"""Filon's quadrature: a spline joins the samples, and its transform is exact at any energy."""

from functools import lru_cache

import numpy as np
from numpy.polynomial.legendre import legvander
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.propagators.splines import DEGREE, spline_through
from schrodinger_tbc.space.quadrature import gauss_rule, reference_rule

SAME_DIGITS = 13
"""Times that agree to so many digits of their window differ by rounding alone."""


def legendre_moments(turns: NDArray, degree: int) -> Complex:
    """Return the means of P_n(x) e^{iθx} over (−1, 1), which are iⁿ j_n(θ), on (θ…, n)."""
    from scipy.special import spherical_jn

    # SciPy's function takes no negative real argument in every version, and j_n has n's parity.
    signs, orders = np.where(turns.real < 0, -1, 1)[..., None], np.arange(degree + 1)
    return (1j * signs) ** orders * spherical_jn(orders, signs * turns[..., None])


def filon_weights(times: Real, first: int, last: int, rates: NDArray) -> Complex:
    """Return weights on (rate, sample) for ∫ s(t) e^{i·rate·t} dt between two samples of s."""
    steps = np.diff(times)[first:last]
    lengths, kinds = np.unique((steps / times[-1]).round(SAME_DIGITS), return_inverse=True)
    moments = legendre_moments(np.multiply.outer(lengths * times[-1] / 2, rates), DEGREE)
    phases = steps[:, None] * np.exp(1j * np.outer(times[first:last] + steps / 2, rates))
    pieces, owners, cardinals = spline_basis(tuple((times / times[-1]).round(SAME_DIGITS).tolist()))
    moments = np.ascontiguousarray(moments.swapaxes(1, 2)).view(float)
    splines = np.zeros((len(cardinals), len(rates)), complex)
    for kind, phase, piece, owner in zip(
        kinds, phases, pieces[first:], owners[first:], strict=False
    ):
        splines[owner : owner + len(piece)] += phase * (piece @ moments[kind]).view(complex)
    return (cardinals.T @ splines.view(float)).view(complex).T


@lru_cache(8)
def spline_basis(times: tuple[float, ...]) -> tuple[Real, NDArray, Real]:
    """For each step, the Legendre coefficients of the B-splines that live on it, on (B-spline,
    order), and the first one's number. Then each sample's cardinal spline, as a column of them."""
    from scipy.interpolate import BSpline

    nodes, shape = np.array(times), (len(times) - 1, DEGREE + 1, -1)
    spline = spline_through(nodes, np.eye(len(nodes)))
    points, _ = gauss_rule(nodes[:-1], nodes[1:], DEGREE + 1)
    values = BSpline.design_matrix(points, spline.t, spline.k, extrapolate=True)
    analysis = np.linalg.inv(legvander(reference_rule(DEGREE + 1)[0], DEGREE))
    pieces = (analysis @ values.data.reshape(shape)).swapaxes(1, 2)
    return pieces, values.indices.reshape(shape)[:, 0, 0], spline.c
