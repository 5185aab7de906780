"""Real intervals, many at once. Each function's result holds all its finite values on them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

SLACK = 8 * np.finfo(float).eps
"""The library's functions are right to a few units in the last place, and so not quite monotone."""


class Interval(NamedTuple):
    low: NDArray
    high: NDArray

    @property
    def magnitude(self) -> NDArray:
        return np.maximum(abs(self.low), abs(self.high))

    def holds(self, value: float) -> NDArray:
        return (self.low <= value) & (value <= self.high)


def between(low: ArrayLike, high: ArrayLike) -> Interval:
    """An end that is NaN is not known."""
    return Interval(np.fmax(low, -np.inf), np.fmin(high, np.inf))


def point(value: float) -> Interval:
    return between(value, value)


WHOLE = point(np.nan)


def hull(*values: NDArray) -> Interval:
    low = high = values[0]
    for value in values[1:]:
        low, high = np.minimum(low, value), np.maximum(high, value)
    return between(low, high)


def select(condition: NDArray, a: Interval, b: Interval) -> Interval:
    return Interval(np.where(condition, a.low, b.low), np.where(condition, a.high, b.high))


def union(a: Interval, b: Interval) -> Interval:
    return Interval(np.minimum(a.low, b.low), np.maximum(a.high, b.high))


def widened(a: Interval, slack: ArrayLike | None = None) -> Interval:
    """By so much, or by default for the rounding of each end."""
    if slack is None:
        low, high = np.sign(a.low) * SLACK, np.sign(a.high) * SLACK
        return between(a.low * (1 - low), a.high * (1 + high))
    return between(a.low - slack, a.high + slack)


def negative(a: Interval) -> Interval:
    return Interval(-a.high, -a.low)


def add(a: Interval, b: Interval) -> Interval:
    return between(a.low + b.low, a.high + b.high)


def subtract(a: Interval, b: Interval) -> Interval:
    return between(a.low - b.high, a.high - b.low)


def multiply(a: Interval, b: Interval) -> Interval:
    """0 · ∞ counts for nothing, as the other products cover its neighbourhood."""
    products = [x * y for x in a for y in b]
    low = np.fmin(np.fmin(products[0], products[1]), np.fmin(products[2], products[3]))
    high = np.fmax(np.fmax(products[0], products[1]), np.fmax(products[2], products[3]))
    return between(low, high)


def divide(a: Interval, b: Interval) -> Interval:
    return select(b.holds(0), WHOLE, hull(*(x / y for x in a for y in b)))


def absolute(a: Interval) -> Interval:
    return Interval(np.maximum(np.maximum(a.low, -a.high), 0), a.magnitude)


def monotone(
    function: Callable[[NDArray], NDArray], low: float = -np.inf, high: float = np.inf
) -> Callable[[Interval], Interval]:
    """For a function that only rises or only falls, and has values from `low` to `high` alone."""
    return lambda a: widened(hull(*(function(np.clip(end, low, high)) for end in a)))


def even(function: Callable[[NDArray], NDArray]) -> Callable[[Interval], Interval]:
    """For an even function that is monotone from 0 on."""
    return lambda a: monotone(function)(absolute(a))


def passes(a: Interval, first: float, period: float) -> NDArray:
    """Whether it may hold first + n · period, for a whole number n."""
    low, high = widened(Interval((a.low - first) / period, (a.high - first) / period))
    return np.ceil(low - SLACK) <= high + SLACK


def wave(function: Callable[[NDArray], NDArray], crest: float) -> Callable[[Interval], Interval]:
    """For the sine or the cosine."""

    def enclosure(a: Interval) -> Interval:
        low, high = widened(hull(function(a.low), function(a.high)))
        trough, top = passes(a, crest + np.pi, 2 * np.pi), passes(a, crest, 2 * np.pi)
        return Interval(np.where(trough, -1, low).clip(-1, 1), np.where(top, 1, high).clip(-1, 1))

    return enclosure


sin, cos = wave(np.sin, np.pi / 2), wave(np.cos, 0)


def tan(a: Interval) -> Interval:
    return select(passes(a, np.pi / 2, np.pi), WHOLE, monotone(np.tan)(a))


def sloping(values: NDArray, a: Interval, slope: float, bound: NDArray | float) -> Interval:
    """From a function's values at the middle, its largest slope and its largest modulus."""
    low, high = widened(Interval(values, values), slope * (a.high - a.low) / 2 + 1e-12)
    return Interval(np.maximum(low, -bound), np.minimum(high, bound))


def sinc(a: Interval) -> Interval:
    bound = np.minimum(1, (1 + SLACK) / (np.pi * absolute(a).low))
    return sloping(np.sinc((a.low + a.high) / 2), a, 1.4, bound)


def besselj(order: Interval, a: Interval) -> Interval:
    """For one order that is whole or above 1, |J| ≤ 1, |J′| ≤ 1 and |J| < 0.8 |x|^{−1/3}."""
    from scipy.special import jv

    n = order.low
    is_tame = (n == order.high) & ((n == np.rint(n)) | (n >= 1))
    bound = np.minimum(1, 0.8 / np.cbrt(absolute(a).low))
    return select(is_tame, sloping(jv(n, (a.low + a.high) / 2), a, 1, bound), WHOLE)


def power(a: Interval, b: Interval) -> Interval:
    """A negative number has whole powers only."""
    sizes = widened(hull(*(x**y for x in absolute(a) for y in b)))
    is_whole = (b.low == b.high) & (b.low == np.rint(b.low))
    is_odd = is_whole & (b.low % 2 == 1)
    odd = select(a.holds(0) & (b.low < 0), WHOLE, widened(hull(a.low**b.low, a.high**b.low)))
    has_signs = (a.low <= 0) & (b.low < b.high)
    return select(is_odd, odd, select(has_signs, union(sizes, negative(sizes)), sizes))


def mod(a: Interval, b: Interval) -> Interval:
    turns = widened(divide(a, b))
    is_one_piece = (np.floor(turns.low) == np.floor(turns.high)) & (b.low == b.high)
    piece = hull(np.mod(a.low, b.low), np.mod(a.high, b.low))
    return select(is_one_piece & np.isfinite(turns.low), piece, union(b, point(0)))


def hypot(a: Interval, b: Interval) -> Interval:
    return widened(between(*map(np.hypot, absolute(a), absolute(b))))


def atan2(y: Interval, x: Interval) -> Interval:
    corners = hull(*(np.arctan2(b + 0, a + 0) for b in y for a in x))
    return widened(
        select((y.low < 0) & (y.high >= 0) & (x.low <= 0), between(-np.pi, np.pi), corners)
    )


def truth(is_sure: NDArray, is_possible: NDArray) -> Interval:
    return Interval(1.0 * is_sure, 1.0 * is_possible)


def less(a: Interval, b: Interval) -> Interval:
    return truth(a.high < b.low, a.low < b.high)


def equal(a: Interval, b: Interval) -> Interval:
    return truth((a.low == b.high) & (a.high == b.low), (a.low <= b.high) & (b.low <= a.high))


def opposite(a: Interval) -> Interval:
    """Of a truth value."""
    return Interval(1 - a.high, 1 - a.low)


def minimum(a: Interval, b: Interval) -> Interval:
    return Interval(*map(np.minimum, a, b))


def maximum(a: Interval, b: Interval) -> Interval:
    return Interval(*map(np.maximum, a, b))
