"""An expression's analytic continuation from real points, its anchors, to complex ones.

Each switch, such as `where`, `abs` or `min`, keeps the branch that it has at the anchor.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.inputs.expressions import Expression
from schrodinger_tbc.inputs.operations import applied, is_test

STEPS = {"sign", "floor", "ceil", "and", "or", "not"}
"""These are constant on each branch, as a comparison is."""


class Pair(NamedTuple):
    anchor: NDArray
    value: NDArray


def turned_angle(y: Pair, x: Pair) -> NDArray:
    cross, dot = x.anchor * y.value - y.anchor * x.value, x.anchor * x.value + y.anchor * y.value
    return np.arctan2(y.anchor.real, x.anchor.real) + np.arctan(cross / dot)


def real_only(branch: Callable[[Pair], NDArray], name: str) -> Callable[[Pair], NDArray]:
    """Of a complex function these are not analytic, which the analysis then finds."""
    return lambda a: np.where(a.anchor.imag == 0, branch(a), applied(name, [a.value]))


BRANCHES: dict[str, Callable[..., NDArray]] = {
    "where": lambda test, a, b: np.where(test.anchor, a.value, b.value),
    "min": lambda a, b: np.where(a.anchor.real <= b.anchor.real, a.value, b.value),
    "max": lambda a, b: np.where(a.anchor.real >= b.anchor.real, a.value, b.value),
    "mod": lambda a, b: a.value - b.value * np.floor(a.anchor.real / b.anchor.real),
    "hypot": lambda a, b: np.sqrt(a.value**2 + b.value**2),
    "atan2": turned_angle,
    "abs": real_only(lambda a: np.where(a.anchor.real < 0, -a.value, a.value), "abs"),
    "real": real_only(lambda a: a.value, "real"),
    "conj": real_only(lambda a: a.value, "conj"),
    "imag": real_only(lambda a: 0 * a.value, "imag"),
}


def continued(name: str, operands: list[Pair]) -> Pair:
    anchor = applied(name, [each.anchor for each in operands])
    if name in STEPS or is_test(name):
        return Pair(anchor, anchor)
    if name in BRANCHES:
        return Pair(anchor, BRANCHES[name](*operands))
    return Pair(anchor, applied(name, [each.value for each in operands]))


def analytic_values(
    expression: Expression, result: int, axes: Sequence[NDArray], anchors: Sequence[NDArray]
) -> NDArray:
    """Return the values at t = 0 on the tensor product of the axes' points."""
    variables = [*map(Pair, np.ix_(*anchors), np.ix_(*axes)), Pair(np.zeros(()), np.zeros(()))]
    order = expression.needed_for([result])
    found = expression.run(order, variables, lambda x: Pair(*[np.asarray(x)] * 2), continued)
    return np.broadcast_to(found[result].value, tuple(map(len, axes)))
