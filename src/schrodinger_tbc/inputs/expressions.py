"""An expression as a list of steps, each of which uses only those before it.

Formulas and traced functions both take this form. Its variables are the axes, and then the time.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.inputs.operations import SYNONYMS, applied

Value = TypeVar("Value")
CONSTANT, VARIABLE = "constant", "variable"


class Step(NamedTuple):
    name: str
    operands: tuple[int, ...] = ()
    value: Any = None
    """A constant's value, or a variable's index."""


class Expression:
    def __init__(self, steps: Iterable[Step] = ()) -> None:
        self.steps: list[Step] = []
        self.variables: list[frozenset[int]] = []
        """Those on which each step depends."""
        self.indices: dict[tuple[Step, type], int] = {}
        for step in steps:
            self.add(*step)

    def add(self, name: str, operands: Sequence[int] = (), value: Any = None) -> int:
        """The index of a step, which is new only if no equal one is there."""
        step = Step(SYNONYMS.get(name, name), tuple(operands), value)
        if (key := (step, type(value))) not in self.indices:
            own = [value] if name == VARIABLE else []
            self.variables.append(frozenset(own).union(*(self.variables[j] for j in operands)))
            self.indices[key] = len(self.steps)
            self.steps.append(step)
        return self.indices[key]

    def needed_for(self, indices: Iterable[int]) -> list[int]:
        """These steps and all that they use, in order."""
        needed = set(indices)
        for index in reversed(range(len(self.steps))):
            if index in needed:
                needed.update(self.steps[index].operands)
        return sorted(needed)

    def run(
        self,
        order: Sequence[int],
        variables: Mapping[int, Value] | Sequence[Value],
        constant: Callable[[Any], Value],
        apply: Callable[[str, list[Value]], Value],
    ) -> dict[int, Value]:
        """The value of each of some steps, in any arithmetic."""
        values: dict[int, Value] = {}
        with np.errstate(all="ignore"):  # A branch that `where` discards may well be NaN.
            for index in order:
                name, operands, value = self.steps[index]
                if operands:
                    values[index] = apply(name, [values[j] for j in operands])
                else:
                    values[index] = variables[value] if name == VARIABLE else constant(value)
        return values

    def sample(
        self, order: Sequence[int], variables: Mapping[int, NDArray] | Sequence[NDArray]
    ) -> dict[int, NDArray]:
        return self.run(order, variables, np.asarray, applied)
