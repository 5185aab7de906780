"""What each operation of a formula computes."""

from collections.abc import Callable
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.errors import InputError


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
ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": lambda *terms: terms[0] + terms[1] if len(terms) == 2 else terms[0],
    "-": lambda *terms: terms[0] - terms[1] if len(terms) == 2 else -terms[0],
    "*": np.multiply,
    "/": np.divide,
    "exp": np.exp,
}
"""These need no care."""
OPERATIONS: dict[str, Callable[..., Any]] = {
    "^": np.power,
    "and": np.logical_and,
    "or": np.logical_or,
    "not": np.logical_not,
    "arg": np.angle,
    "min": np.minimum,
    "max": np.maximum,
    "sech": sech,
    "erf": special("erf"),
    "erfc": special("erfc"),
    "besselj": special("jv"),
}
"""Any other function is NumPy's of the same name."""
SYNONYMS = {"ln": "log", "minimum": "min", "maximum": "max", "arctan2": "atan2"}
SYNONYMS |= {f"arc{name}{h}": f"a{name}{h}" for name in ("sin", "cos", "tan") for h in ("", "h")}
REAL_ONLY = {"min", "max", "floor", "ceil", "mod", "hypot", "atan2"}


def is_test(name: str) -> bool:
    return name.split()[0] in TESTS


def applied(name: str, arguments: list[NDArray]) -> NDArray:
    """Truth is 1 and falsehood 0. A test of NaN gives NaN, so that no fault is hidden."""
    if name in ARITHMETIC:
        return ARITHMETIC[name](*arguments)
    # Adding 0 turns −0 into 0, whose sign would otherwise pick the side of a branch cut.
    arguments = [
        each + 0 if np.iscomplexobj(each) or name == "atan2" else each for each in arguments
    ]
    if name in REAL_ONLY or name == "besselj" or "<" in name or ">" in name:
        count = 1 if name == "besselj" else len(arguments)
        if any(np.iscomplexobj(each) and each.imag.any() for each in arguments[:count]):
            raise InputError(f"{name} needs real numbers. Use abs or real")
        arguments[:count] = [each.real for each in arguments[:count]]
    if is_test(name):
        value = np.asarray(compare(name, *arguments))
    else:
        arguments[0] = arguments[0] + 0 if name == "arg" else arguments[0]
        value = np.asarray((OPERATIONS.get(name) or getattr(np, name))(*arguments))
    for tested in arguments if value.dtype == bool else arguments[: name == "where"]:
        value = np.where(np.isnan(tested), np.nan, value)
    return value
