"""Ways to read between samples. Each works along the first axis, on points within the samples."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator, make_interp_spline
from scipy.ndimage import maximum_filter1d, median_filter

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.inputs.layers import JUMP, is_even, is_layer, pieces_of
from schrodinger_tbc.inputs.numbers import MIN_SAMPLES

Interpolant = Callable[[Real], NDArray]
Interpolation = Callable[[Real, NDArray], Interpolant]
"""From the samples' coordinates and their values."""

DEGREE = 9
"""Waves with six samples to a wavelength come out to 1e-6."""
RINGING = 1e-4
"""Of the values' range. A spline that is less sure than this, and does not converge, rings."""
CONVERGENCE = 0.4
"""Splines converge if two more degrees change them by at most this share of the last change."""
SMOOTH_DOUBT = 0.01
"""Of the values' range. Few or uneven samples are smooth if a spline through them is so sure."""
EXTREMUM_DOUBT = 0.2
"""Of how far a spline passes its two samples. If it is surer than this, the function does too."""


def spline(x: Real, values: NDArray, lowered: int = 0) -> Interpolant:
    degree = max(min(DEGREE, len(x) // 2 * 2 - 1) - lowered, 1)
    return make_interp_spline(x, values, k=degree, check_finite=False)


def linear(x: Real, values: NDArray) -> Interpolant:
    return make_interp_spline(x, values, k=1, check_finite=False)


def nearest(x: Real, values: NDArray) -> Interpolant:
    return lambda wanted: values[np.searchsorted((x[1:] + x[:-1]) / 2, wanted)]


def by_parts(way: Interpolation, x: Real, values: NDArray) -> Interpolant:
    real, imaginary = way(x, values.real), way(x, values.imag)
    return lambda wanted: real(wanted) + 1j * imaginary(wanted)


def sharp(x: Real, values: NDArray) -> Interpolant:
    """From the nearest sample, along the median of five slopes.

    That is linear interpolation where the data are monotone and smooth. A jump is not in the
    median, so it stays whole, midway between its two samples.
    """
    if np.iscomplexobj(values):
        return by_parts(sharp, x, values)
    column = (-1,) + (1,) * (values.ndim - 1)
    slopes = np.diff(values, axis=0) / np.diff(x).reshape(column)
    slopes = median_filter(slopes, size=5, axes=0, mode="mirror")

    def interpolant(wanted: Real) -> NDArray:
        offsets = (wanted - nearest(x, x)(wanted)).reshape(column)
        return nearest(x, values)(wanted) + slopes[np.searchsorted(x[1:-1], wanted)] * offsets

    return interpolant


def monotone(x: Real, values: NDArray) -> Interpolant:
    """For smooth data that are too coarse for a spline. It never overshoots them."""
    if np.iscomplexobj(values):
        return by_parts(monotone, x, values)
    with np.errstate(over="ignore"):  # It divides by slopes, which vanish in a packet's tail.
        return PchipInterpolator(x, values)


def clipped(
    way: Interpolation, x: Real, values: NDArray, keeps_extrema: bool = False
) -> Interpolant:
    """Return an interpolant that stays between its two samples, except at any extrema it keeps."""
    if np.iscomplexobj(values):
        return by_parts(partial(clipped, way, keeps_extrema=keeps_extrema), x, values)
    low, high = np.minimum(values[:-1], values[1:]), np.maximum(values[:-1], values[1:])
    if keeps_extrema:
        is_free = has_sure_extremum(x, values, low, high)
        low, high = np.where(is_free, -np.inf, low), np.where(is_free, np.inf, high)
    curve = way(x, values)

    def interpolant(wanted: Real) -> NDArray:
        intervals = np.searchsorted(x[1:-1], wanted)
        return curve(wanted).clip(low[intervals], high[intervals])

    return interpolant


def has_sure_extremum(x: Real, values: Real, low: Real, high: Real) -> NDArray:
    """Return for each interval whether the samples turn there, and two splines agree on how far."""
    within, signs = np.linspace(x[:-1], x[1:], DEGREE), np.sign(np.diff(values, axis=0))
    best, second = (spline(x, values, lowered)(within) for lowered in (0, 2))
    excess = np.maximum(best - high, low - best).max(axis=0)
    before, after = np.r_[signs[:1], signs[:-1]], np.r_[signs[1:], signs[-1:]]
    return (before * after < 0) & (abs(best - second).max(axis=0) < EXTREMUM_DOUBT * excess)


def by_pieces(ways: Sequence[Interpolation], x: Real, values: NDArray) -> Interpolant:
    """Return an interpolant that jumps at each repeated coordinate, with a way for each piece."""
    pieces = pieces_of(x)
    curves = [way(x[piece], values[piece]) for way, piece in zip(ways, pieces, strict=True)]
    starts = x[[piece.start for piece in pieces[1:]]]

    def interpolant(wanted: Real) -> NDArray:
        found = np.empty((len(wanted), *values.shape[1:]), values.dtype)
        owners = np.searchsorted(starts, wanted, "right")
        for owner in np.unique(owners):
            found[owners == owner] = curves[owner](wanted[owners == owner])
        return found

    return interpolant


def has_jumps(values: NDArray) -> bool:
    changes = abs(np.diff(values, axis=0))
    usual = median_filter(changes, size=5, axes=0, mode="mirror")
    # In a packet's tail each change is many times the next, but none stands out on both sides.
    is_peak = changes == maximum_filter1d(changes, 3, axis=0)
    return bool((is_peak & (changes > JUMP * usual + RINGING * changes.max())).any())


def choose(x: Real, values: NDArray) -> tuple[Interpolation, Interpolation]:
    """Return the interpolation that suits the samples, and another that shows how sure it is."""
    if (values == values[0]).all():
        return nearest, nearest
    if len(pieces := pieces_of(x)) > 1:
        ways, others = zip(*(choose(x[piece], values[piece]) for piece in pieces), strict=True)
        return partial(by_pieces, ways), partial(by_pieces, others)
    if is_layer(x, values):
        return linear, linear
    if len(x) < MIN_SAMPLES:
        return linear, monotone
    middles = (x[1:] + x[:-1]) / 2
    best, second, third = (spline(x, values, lowered)(middles) for lowered in (0, 2, 4))
    doubt, before = abs(best - second).max(), abs(second - third).max()
    spread = np.ptp(values.real) + np.ptp(values.imag)
    is_regular, converges = is_even(x) and len(x) > 2 * DEGREE, doubt <= CONVERGENCE * before
    if doubt <= RINGING * spread or (is_regular and converges):
        return spline, partial(spline, lowered=2)
    # The gap between two ways that are both linear would not show what a curvature costs.
    if has_jumps(values) and not (converges and doubt <= SMOOTH_DOUBT * spread):
        return sharp if is_regular else partial(clipped, sharp), monotone
    if not is_regular and doubt <= SMOOTH_DOUBT * spread:
        # On a few samples, two neighbouring degrees may agree by chance.
        other = partial(spline, lowered=2 if len(x) > 2 * DEGREE else 4)
        return partial(clipped, spline, keeps_extrema=True), other
    return monotone, linear
