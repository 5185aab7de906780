"""The enclosure of each operation of a formula, from those of its operands."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np

from schrodinger_tbc.inputs.enclosures import intervals, rectangles
from schrodinger_tbc.inputs.enclosures.intervals import Interval, even, monotone, opposite
from schrodinger_tbc.inputs.enclosures.rectangles import PLANE, Rectangle
from schrodinger_tbc.inputs.expressions import Expression
from schrodinger_tbc.inputs.operations import OPERATIONS, REAL_ONLY, applied, is_test

Enclosure = Interval | Rectangle
ZERO, ONE = intervals.point(0), rectangles.point(1)

REAL: dict[str, Callable[..., Interval]] = {
    "+": intervals.add,
    "-": intervals.subtract,
    "*": intervals.multiply,
    "/": intervals.divide,
    "^": intervals.power,
    **{name: monotone(getattr(np, name)) for name in ("exp", "sinh", "tanh", "atan", "asinh")},
    **{name: monotone(getattr(np, name), low=0) for name in ("log", "log2", "log10", "sqrt")},
    **{name: monotone(getattr(np, name), -1, 1) for name in ("asin", "acos", "atanh")},
    **{name: monotone(OPERATIONS[name]) for name in ("erf", "erfc")},
    **{name: getattr(intervals, name) for name in ("sin", "cos", "tan", "sinc", "besselj")},
    **{name: getattr(intervals, name) for name in ("mod", "hypot", "atan2")},
    "acosh": monotone(np.acosh, low=1),
    "cosh": even(np.cosh),
    "sech": even(OPERATIONS["sech"]),
    "abs": intervals.absolute,
    "min": intervals.minimum,
    "max": intervals.maximum,
    "sign": lambda a: Interval(*map(np.sign, a)),
    "floor": lambda a: Interval(*map(np.floor, a)),
    "ceil": lambda a: Interval(*map(np.ceil, a)),
    "real": lambda a: a,
    "conj": lambda a: a,
    "imag": lambda a: ZERO,
    "arg": lambda a: intervals.atan2(ZERO, a),
}
LOGIC: dict[str, Callable[..., Interval]] = {
    "and": intervals.minimum,
    "or": intervals.maximum,
    "not": opposite,
}
COMPLEX: dict[str, Callable[..., Enclosure]] = {
    "+": rectangles.add,
    "-": rectangles.subtract,
    "*": rectangles.multiply,
    "/": rectangles.divide,
    "^": rectangles.power,
    **{name: getattr(rectangles, name) for name in ("exp", "log", "sin", "cos", "sinh", "cosh")},
    "sqrt": lambda z: rectangles.power(z, rectangles.point(0.5)),
    "log2": lambda z: rectangles.divide(rectangles.log(z), rectangles.point(np.log(2))),
    "log10": lambda z: rectangles.divide(rectangles.log(z), rectangles.point(np.log(10))),
    "tan": lambda z: rectangles.divide(rectangles.sin(z), rectangles.cos(z)),
    "tanh": lambda z: rectangles.divide(rectangles.sinh(z), rectangles.cosh(z)),
    "sech": lambda z: rectangles.rounded(rectangles.divide(ONE, rectangles.cosh(z)), 1e3),
    "abs": rectangles.modulus,
    "sign": rectangles.direction,
    "real": lambda z: z.real,
    "imag": lambda z: z.imag,
    "conj": rectangles.conjugate,
    "arg": lambda z: intervals.atan2(z.imag, z.real),
}
"""Any other function of a complex number may be anything."""


def constant(value: Any) -> Enclosure:
    return rectangles.point(complex(value)) if np.iscomplexobj(value) else intervals.point(value)


def as_rectangle(a: Enclosure) -> Rectangle:
    return a if isinstance(a, Rectangle) else Rectangle(a, ZERO)


def parts(a: Enclosure) -> Sequence[Interval]:
    return a if isinstance(a, Rectangle) else [a]


def equal(a: Enclosure, b: Enclosure) -> Interval:
    return intervals.minimum(*map(intervals.equal, as_rectangle(a), as_rectangle(b)))


def tested(sign: str, a: Enclosure, b: Enclosure) -> Interval:
    if sign in ("==", "!="):
        return equal(a, b) if sign == "==" else opposite(equal(a, b))
    left, right = (as_rectangle(each).real for each in ((a, b) if sign[0] == "<" else (b, a)))
    return intervals.less(left, right) if len(sign) == 1 else opposite(intervals.less(right, left))


def where(test: Interval, a: Enclosure, b: Enclosure) -> Enclosure:
    def part(x: Interval, y: Interval) -> Interval:
        either = intervals.select(test.high == 0, y, intervals.union(x, y))
        return intervals.select(test.low == 1, x, either)

    if isinstance(a, Interval) and isinstance(b, Interval):
        return part(a, b)
    return Rectangle(*map(part, as_rectangle(a), as_rectangle(b)))


def single_value(a: Enclosure) -> np.ndarray | None:
    """If it holds just one number."""
    if any(np.ndim(part.low) or part.low != part.high for part in parts(a)):
        return None
    return np.asarray(complex(a.real.low, a.imag.low) if isinstance(a, Rectangle) else a.low)


def enclosed(name: str, operands: list[Enclosure]) -> Enclosure:
    values = [value for each in operands if (value := single_value(each)) is not None]
    if len(values) == len(operands):  # So that an exponent such as −2 stays a whole number.
        return constant(applied(name, values))
    if is_test(name):
        pairs = zip(name.split(), pairwise(operands), strict=True)
        return reduce(intervals.minimum, (tested(sign, *pair) for sign, pair in pairs))
    if name in (*LOGIC, "where"):
        truths = [opposite(equal(each, ZERO)) for each in operands[: 2 - (name == "where")]]
        if name == "where":
            return where(truths[0], *operands[1:])
        return LOGIC[name](*truths)
    if name in ("+", "-") and len(operands) == 1:
        operands = [ZERO, *operands]
    if name in REAL_ONLY or all(isinstance(each, Interval) for each in operands):
        return REAL[name](*(as_rectangle(each).real for each in operands))
    return COMPLEX[name](*map(as_rectangle, operands)) if name in COMPLEX else PLANE


def enclose(
    expression: Expression, order: Sequence[int], variables: Mapping[int, Enclosure]
) -> dict[int, Enclosure]:
    return expression.run(order, variables, constant, enclosed)
