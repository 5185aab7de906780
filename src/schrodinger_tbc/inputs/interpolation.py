"""Ways to read between samples. Each works along the first axis, on points within the samples."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator, make_interp_spline
from scipy.ndimage import maximum_filter1d, median_filter

from schrodinger_tbc.arrays import Real

Interpolant = Callable[[Real], NDArray]
Interpolation = Callable[[Real, NDArray], Interpolant]
"""From the samples' coordinates and their values."""

DEGREE = 9
"""Waves with six samples to a wavelength come out to 1e-6."""
RINGING = 1e-4
"""Of the values' range. A spline that is less sure than this, and does not converge, rings."""
JUMP = 20
"""A change between two samples that is so many times its neighbours' is a jump."""


def spline(x: Real, values: NDArray, lowered: int = 0) -> Interpolant:
    degree = max(min(DEGREE, len(x) // 2 * 2 - 1) - lowered, 1)
    return make_interp_spline(x, values, k=degree, check_finite=False)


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


def has_jumps(values: NDArray) -> bool:
    changes = abs(np.diff(values, axis=0))
    usual = median_filter(changes, size=5, axes=0, mode="mirror")
    # In a packet's tail each change is many times the next, but none stands out on both sides.
    is_peak = changes == maximum_filter1d(changes, 3, axis=0)
    return bool((is_peak & (changes > JUMP * usual + RINGING * changes.max())).any())


def choose(x: Real, values: NDArray) -> tuple[Interpolation, Interpolation]:
    """The interpolation that suits the samples, and another that shows how sure it is."""
    if (values == values[0]).all():
        return nearest, nearest
    middles = (x[1:] + x[:-1]) / 2
    best, second, third = (spline(x, values, lowered)(middles) for lowered in (0, 2, 4))
    doubt, before = abs(best - second).max(), abs(second - third).max()
    if doubt > max(0.4 * before, RINGING * (np.ptp(values.real) + np.ptp(values.imag))):
        # The gap between two ways that are both linear would not show what a curvature costs.
        return (
            (sharp, monotone) if has_jumps(values) else (monotone, partial(spline, lowered=DEGREE))
        )
    return spline, partial(spline, lowered=2)
