"""A field or a potential given as a formula."""

from collections.abc import Callable, Mapping
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import InputError, blaming
from schrodinger_tbc.inputs.grammar import (
    COORDINATES,
    Node,
    fault,
    names_in,
    parse,
    variables_of,
    walk,
)
from schrodinger_tbc.problems.function import SpatialFunction


def special(name: str) -> Callable[..., NDArray]:
    def call(*arguments: NDArray) -> NDArray:
        import scipy.special  # Few formulas need it, and it is slow to import.

        return getattr(scipy.special, name)(*arguments)

    return call


def sech(x: NDArray) -> NDArray:
    """Without overflow."""
    decay = np.exp(-np.where(x.real < 0, -x, x))
    return 2 * decay / (1 + decay**2)


def compare(signs: str, *values: NDArray) -> NDArray:
    """a < b < c means a < b and b < c."""
    tests = zip(signs.split(), pairwise(values), strict=True)
    return reduce(np.logical_and, (TESTS[sign](*pair) for sign, pair in tests))


TESTS: dict[str, np.ufunc] = {"<": np.less, "<=": np.less_equal, ">": np.greater}
TESTS |= {">=": np.greater_equal, "==": np.equal, "!=": np.not_equal}
OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": lambda *terms: terms[0] + terms[1] if len(terms) == 2 else terms[0],
    "-": lambda *terms: terms[0] - terms[1] if len(terms) == 2 else -terms[0],
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "and": np.logical_and,
    "or": np.logical_or,
    "not": np.logical_not,
    "ln": np.log,
    "arg": np.angle,
    "min": np.minimum,
    "max": np.maximum,
    "sech": sech,
    "erf": special("erf"),
    "erfc": special("erfc"),
    "besselj": special("jv"),
}
"""Any other function is NumPy's of the same name."""
REAL_ONLY = {"min", "max", "minimum", "maximum", "floor", "ceil", "mod"}
REAL_ONLY |= {"hypot", "atan2", "arctan2"}


def applied(name: str, arguments: list[NDArray]) -> NDArray:
    """Truth is 1 and falsehood 0. A test of NaN gives NaN, so that no fault is hidden."""
    if name in REAL_ONLY or name == "besselj" or "<" in name or ">" in name:
        count = 1 if name == "besselj" else len(arguments)
        if any(each.imag.any() for each in arguments[:count]):
            raise InputError(f"{name} needs real numbers. Use abs or real")
        arguments[:count] = [each.real for each in arguments[:count]]
    if name.split()[0] in TESTS:
        value = np.asarray(compare(name, *arguments))
    else:
        value = np.asarray((OPERATIONS.get(name) or getattr(np, name))(*arguments))
    for tested in arguments if value.dtype == bool else arguments[: name == "where"]:
        value = np.where(np.isnan(tested), np.nan, value)
    return value


def evaluate(text: str, tree: Node, variables: Mapping[str, Any]) -> NDArray:
    """In doubles throughout, so that no power can take long."""
    stack: list[NDArray] = []
    for head, operands, place in walk(tree):
        if not isinstance(head, str) or not operands:
            stack.append(np.asarray(variables[head] if isinstance(head, str) else head))
            continue
        try:
            with np.errstate(all="ignore"):  # A branch that `where` discards may well be NaN.
                stack[-len(operands) :] = [applied(head, stack[-len(operands) :])]
        except InputError as error:
            raise fault(text, place, str(error)) from None
    return stack[0]


def constant(text: str) -> float:
    value = evaluate(text, parse(text, ()), {})
    if value.imag or not np.isfinite(value):
        raise InputError(f"must be a finite real number, but {text} is {value}")
    return float(value.real)


class Formula(SpatialFunction):
    def __init__(self, text: str, setting: str, dimensions: int) -> None:
        self.text, self.setting, self.is_time_dependent = text, setting, "t" in names_in(text)
        self.tree = parse(text, variables_of(setting, dimensions))

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        lines = np.ix_(*axes)
        variables = {name: lines[axis] for name, axis in COORDINATES.items() if axis < len(axes)}
        with blaming(self.setting):
            values = evaluate(self.text, self.tree, variables | {"t": float(t)})
            values = np.broadcast_to(values, [len(x) for x in axes]).copy()
            if not (finite := np.isfinite(values)).all():
                index = np.unravel_index(finite.argmin(), values.shape)
                point = ", ".join(f"{x[j]:.6g}" for x, j in zip(axes, index, strict=True))
                when = f" when t = {t:g}" if self.is_time_dependent else ""
                raise InputError(f"the formula is {values[index]} at ({point}){when}")
        return values
