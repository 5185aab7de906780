"""A field or a potential given as a formula."""

from collections.abc import Callable, Mapping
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
from schrodinger_tbc.problems.source import Source


def special(name: str) -> Callable[..., NDArray]:
    def call(*arguments: NDArray) -> NDArray:
        import scipy.special  # Few formulas need it, and it is slow to import.

        return getattr(scipy.special, name)(*arguments)

    return call


def sech(x: NDArray) -> NDArray:
    """Without overflow."""
    decay = np.exp(-np.where(x.real < 0, -x, x))
    return 2 * decay / (1 + decay**2)


RENAMED = {
    "ln": "log",
    "arg": "angle",
    "min": "minimum",
    "max": "maximum",
    "atan2": "arctan2",
    "*": "multiply",
    "/": "divide",
    "^": "power",
    "<": "less",
    "<=": "less_equal",
    ">": "greater",
    ">=": "greater_equal",
    "==": "equal",
    "!=": "not_equal",
    **{word: f"logical_{word}" for word in ("and", "or", "not")},
    **{f"a{f}{h}": f"arc{f}{h}" for f in ("sin", "cos", "tan") for h in ("", "h")},
}
"""NumPy's names, where they differ."""
OTHERS: dict[str, Callable[..., NDArray]] = {
    "+": lambda *terms: terms[0] + terms[1] if len(terms) == 2 else terms[0],
    "-": lambda *terms: terms[0] - terms[1] if len(terms) == 2 else -terms[0],
    "sech": sech,
    "erf": special("erf"),
    "erfc": special("erfc"),
    "besselj": special("jv"),
}
REAL_ONLY = {
    *("less", "less_equal", "greater", "greater_equal", "minimum", "maximum"),
    *("floor", "ceil", "mod", "hypot", "arctan2"),
}


def evaluate(text: str, tree: Node, variables: Mapping[str, Any]) -> NDArray:
    """In doubles throughout, so that no power can take long. Truth is 1, and falsehood 0."""
    stack: list[NDArray] = []
    for head, operands, place in walk(tree):
        if not isinstance(head, str) or not operands:
            stack.append(np.asarray(variables[head] if isinstance(head, str) else head))
            continue
        name, arguments = RENAMED.get(head, head), stack[-len(operands) :]
        if name in REAL_ONLY or name == "besselj":
            count = len(arguments) if name in REAL_ONLY else 1
            if any(each.imag.any() for each in arguments[:count]):
                raise fault(text, place, f"{head} needs real numbers. Use abs or real")
            arguments[:count] = [each.real for each in arguments[:count]]
        with np.errstate(all="ignore"):  # A branch that `where` discards may well be NaN.
            value = np.asarray((OTHERS.get(name) or getattr(np, name))(*arguments))
        if value.dtype == bool:
            value = np.where(np.isnan(arguments[0]) | np.isnan(arguments[-1]), np.nan, value)
        elif name == "where":
            value = np.where(np.isnan(arguments[0]), np.nan, value)
        stack[-len(operands) :] = [value]
    return stack[0]


def constant(text: str) -> float:
    value = evaluate(text, parse(text, ()), {})
    if value.imag or not np.isfinite(value):
        raise InputError(f"must be a finite real number, but {text} is {value}")
    return float(value.real)


class Formula(Source):
    def __init__(self, text: str, setting: str, dimensions: int) -> None:
        self.text, self.setting, self.moves = text, setting, "t" in names_in(text)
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
                when = f" when t = {t:g}" if self.moves else ""
                raise InputError(f"the formula is {values[index]} at ({point}){when}")
        return values
