"""Rectangles in the complex plane, many at once."""

from typing import NamedTuple

import numpy as np

from schrodinger_tbc.inputs.enclosures import intervals
from schrodinger_tbc.inputs.enclosures.intervals import SLACK, WHOLE, Interval, widened


class Rectangle(NamedTuple):
    real: Interval
    imag: Interval


PLANE = Rectangle(WHOLE, WHOLE)


def point(value: complex) -> Rectangle:
    return Rectangle(intervals.point(value.real), intervals.point(value.imag))


def rounded(z: Rectangle, units: np.ndarray | float = 1.0) -> Rectangle:
    """A complex operation is accurate beside the modulus, and not in each part."""
    slack = units * SLACK * (z.real.magnitude + z.imag.magnitude)
    return Rectangle(widened(z.real, slack), widened(z.imag, slack))


def negative(z: Rectangle) -> Rectangle:
    return Rectangle(*map(intervals.negative, z))


def conjugate(z: Rectangle) -> Rectangle:
    return Rectangle(z.real, intervals.negative(z.imag))


def add(z: Rectangle, w: Rectangle) -> Rectangle:
    return Rectangle(*map(intervals.add, z, w))


def subtract(z: Rectangle, w: Rectangle) -> Rectangle:
    return Rectangle(*map(intervals.subtract, z, w))


def multiply(z: Rectangle, w: Rectangle) -> Rectangle:
    """Each product is widened, because the library may fuse it with the sum."""
    (ac, ad), (bc, bd) = ([widened(intervals.multiply(x, y)) for y in w] for x in z)
    return Rectangle(intervals.subtract(ac, bd), intervals.add(ad, bc))


def modulus(z: Rectangle) -> Interval:
    return intervals.hypot(*z)


def direction(z: Rectangle) -> Rectangle:
    """z/|z|, or 0."""
    parts = (intervals.divide(part, modulus(z)) for part in z)
    return rounded(Rectangle(*(Interval(*(end.clip(-1, 1) for end in part)) for part in parts)))


def divide(z: Rectangle, w: Rectangle) -> Rectangle:
    turned = multiply(z, conjugate(direction(w)))
    return rounded(Rectangle(*(intervals.divide(part, modulus(w)) for part in turned)))


def polar(size: Interval, angle: Interval) -> Rectangle:
    waves = intervals.cos(angle), intervals.sin(angle)
    return rounded(Rectangle(*(intervals.multiply(size, wave) for wave in waves)))


def exp(z: Rectangle) -> Rectangle:
    return polar(intervals.monotone(np.exp)(z.real), z.imag)


def log(z: Rectangle) -> Rectangle:
    size = widened(intervals.monotone(np.log, low=0)(modulus(z)), SLACK)
    return Rectangle(size, intervals.atan2(z.imag, z.real))


def power(z: Rectangle, w: Rectangle) -> Rectangle:
    return rounded(exp(multiply(w, log(z))), 1 + modulus(w).high)


def sinh(z: Rectangle) -> Rectangle:
    """sinh a cos b + i cosh a sin b."""
    real = intervals.multiply(intervals.monotone(np.sinh)(z.real), intervals.cos(z.imag))
    imag = intervals.multiply(intervals.even(np.cosh)(z.real), intervals.sin(z.imag))
    return rounded(Rectangle(real, imag))


def cosh(z: Rectangle) -> Rectangle:
    """cosh a cos b + i sinh a sin b."""
    real = intervals.multiply(intervals.even(np.cosh)(z.real), intervals.cos(z.imag))
    imag = intervals.multiply(intervals.monotone(np.sinh)(z.real), intervals.sin(z.imag))
    return rounded(Rectangle(real, imag))


def times_i(z: Rectangle) -> Rectangle:
    return Rectangle(intervals.negative(z.imag), z.real)


def sin(z: Rectangle) -> Rectangle:
    return negative(times_i(sinh(times_i(z))))


def cos(z: Rectangle) -> Rectangle:
    return cosh(times_i(z))
