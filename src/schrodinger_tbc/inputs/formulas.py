"""A field or a potential given as a formula."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.errors import InputError
from schrodinger_tbc.inputs.expressions import CONSTANT, VARIABLE, Expression
from schrodinger_tbc.inputs.grammar import (
    COORDINATES,
    Node,
    fault,
    names_in,
    normalised,
    parse,
    variables_of,
    walk,
)
from schrodinger_tbc.inputs.operations import SYNONYMS, applied
from schrodinger_tbc.inputs.pointwise import Pointwise
from schrodinger_tbc.problems.edges import HARD_WALL
from schrodinger_tbc.space.line import Domain


def evaluate(text: str, nodes: list[Node], variables: Mapping[str, Any]) -> NDArray:
    """In doubles throughout, so that no power can take long. `nodes` are those of a `walk`."""
    stack: list[NDArray] = []
    with np.errstate(all="ignore"):  # A branch that `where` discards may well be NaN.
        for head, operands, place in nodes:
            if not isinstance(head, str) or not operands:
                stack.append(np.asarray(variables[head] if isinstance(head, str) else head))
                continue
            try:
                value = applied(SYNONYMS.get(head, head), stack[-len(operands) :])
            except InputError as error:
                raise fault(text, place, str(error)) from None
            stack[-len(operands) :] = [value]
    return np.asarray(stack[0])


def constant(text: str) -> complex:
    value = evaluate(text, walk(parse(text, ())), {})
    if not np.isfinite(value):
        raise InputError(f"must be a finite real number, but {text} is {value}")
    return complex(value)


def expression_of(nodes: list[Node], dimensions: int) -> tuple[Expression, int]:
    """With the index of its result."""
    expression, stack = Expression(), list[int]()
    for head, operands, _ in nodes:
        if not isinstance(head, str) or head == "inf":
            stack.append(expression.add(CONSTANT, value=HARD_WALL if head == "inf" else head))
        elif head.startswith("mode("):
            stack.append(expression.add(CONSTANT, value=1.0))
        elif not operands:
            stack.append(expression.add(VARIABLE, value=COORDINATES.get(head, dimensions)))
        else:
            stack[-len(operands) :] = [expression.add(head, stack[-len(operands) :])]
    return expression, stack[0]


class Formula(Pointwise):
    kind, enclosed_as, inf_is_wall = "formula", "enclosed", False

    def __init__(self, text: str, setting: str, domain: Domain) -> None:
        super().__init__(setting, domain)
        self.text, self.is_time_dependent = normalised(text), "t" in names_in(text)
        self.nodes = walk(parse(text, variables_of(setting, len(domain))))
        self.expression = expression_of(self.nodes, len(domain))

    def variables(self, coordinates: tuple[NDArray, ...], t: float) -> dict[str, NDArray | float]:
        axes = {n: coordinates[a] for n, a in COORDINATES.items() if a < len(coordinates)}
        return {**axes, "t": float(t), "inf": HARD_WALL}

    def at(self, coordinates: tuple[NDArray, ...], t: float) -> NDArray:
        return evaluate(self.text, self.nodes, self.variables(coordinates, t))


class FormulaOfTime(Formula):
    """Its one axis is t."""

    def __init__(self, text: str, setting: str, domain: Domain) -> None:
        super().__init__(text, setting, domain)
        self.nodes = [n._replace(head="x1") if n.head == "t" else n for n in self.nodes]
        self.expression, self.is_time_dependent = expression_of(self.nodes, 1), False
