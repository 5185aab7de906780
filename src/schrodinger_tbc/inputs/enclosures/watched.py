"""The steps of an expression at which detail can arise.

A *switch* is a function at whose zeros the expression may jump, bend or be singular, such as a − b
for a < b. A *profile* is a nonlinear step, which may be a narrow spike though its operands are not.
Each is watched by itself, so a small bump shows on a large slope, and also where a factor hides it.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.inputs.enclosures.arithmetic import as_rectangle, enclose
from schrodinger_tbc.inputs.enclosures.intervals import Interval
from schrodinger_tbc.inputs.expressions import CONSTANT, Expression
from schrodinger_tbc.inputs.operations import is_test

PROFILES = {"/", "^", "exp", "sqrt", "log", "log2", "log10", "hypot", "atan2", "arg", "sech"}
PROFILES |= {"erf", "erfc", "sinc", "besselj"}
PROFILES |= {
    f"{a}{name}{h}" for a in ("", "a") for name in ("sin", "cos", "tan") for h in ("", "h")
}
OVERSHOOT, NOTICEABLE, FLOOR = 2, 1e-2, 1e-6
"""A profile hides something in a cell if its enclosure passes its samples by OVERSHOOT times their
range, and by a NOTICEABLE share of its size. Its size counts as at least FLOOR of its largest."""


class Watched:
    def __init__(self, original: Expression, result: int) -> None:
        self.expression = expression = Expression(original.steps)
        used = [index for index in expression.needed_for([result]) if expression.variables[index]]
        origin = dict.fromkeys(expression.variables[result], np.zeros(()))
        self.at_origin = expression.sample(expression.needed_for([result]), origin)
        switches = {switch for index in used for switch in self.switches_of(index)}
        self.switches = sorted(index for index in switches if expression.variables[index])
        self.profiles = [self.real_form(index) for index in used if self.is_profile(index)]
        self.profiles = [index for index in self.profiles if expression.variables[index]]

    def whole_exponent(self, index: int) -> float | None:
        """Of a power, if that is a constant and a whole number."""
        _, exponent = self.expression.steps[index].operands
        value = self.at_origin[exponent]
        is_whole = not self.expression.variables[exponent] and value == np.rint(value.real)
        return float(value.real) if is_whole else None

    def is_profile(self, index: int) -> bool:
        name, operands, _ = self.expression.steps[index]
        if name == "^":
            return self.whole_exponent(index) not in (0, 1, 2, 3, 4)
        return name in PROFILES and (name != "/" or bool(self.expression.variables[operands[1]]))

    def real_form(self, index: int) -> int:
        """Of a complex profile, its modulus. A fast phase hides nothing, as any sample shows it."""
        add, (name, operands, _) = self.expression.add, self.expression.steps[index]
        if not np.iscomplexobj(self.at_origin[index]):
            return index
        return add("exp", [add("real", operands)]) if name == "exp" else add("abs", [index])

    def switches_of(self, index: int) -> list[int]:
        name, operands, _ = self.expression.steps[index]
        if not operands:
            return []
        add, first, last = self.expression.add, operands[0], operands[-1]

        def size(step: int) -> int:
            return add("abs", [step]) if np.iscomplexobj(self.at_origin[step]) else step

        def from_branch_cut(step: int) -> int:
            """The distance from the negative real axis."""
            right = add("max", [add("real", [step]), add(CONSTANT, value=0.0)])
            return add("hypot", [right, add("imag", [step])])

        def whole_numbers(step: int) -> int:
            return add("sin", [add("*", [add(CONSTANT, value=np.pi), add("real", [step])])])

        if is_test(name) or name in ("min", "max"):
            return [add("real", [add("-", pair)]) for pair in pairwise(operands)]
        if name in ("abs", "sign", "/"):
            return [size(last)]
        if name in ("floor", "ceil", "mod"):
            return [whole_numbers(add("/", operands) if name == "mod" else first)]
        if name in ("hypot", "atan2"):
            return [add("hypot", operands), *[first] * (name == "atan2")]
        if name == "tan":
            return [add("abs", [add("cos", operands)])]
        if name in ("asin", "acos", "acosh", "atanh"):
            return [add("-", [add("abs", operands), add(CONSTANT, value=1.0)])]
        if name == "^" and (exponent := self.whole_exponent(index)) is not None:
            return [size(first)] * (exponent < 0)
        if name in ("^", "sqrt", "log", "log2", "log10", "arg"):
            return [from_branch_cut(first) if np.iscomplexobj(self.at_origin[first]) else first]
        return []

    def depending_on(self, steps: Sequence[int], variable: int) -> list[int]:
        return [index for index in steps if variable in self.expression.variables[index]]

    def enclosures(self, steps: Sequence[int], cells: Mapping[int, Interval]) -> list[Interval]:
        """One for each cell, even where a step turns out to be constant."""
        found = enclose(self.expression, self.expression.needed_for(steps), cells)
        shape = np.broadcast_shapes(*(np.shape(cell.low) for cell in cells.values()))
        parts = (as_rectangle(found[index]).real for index in steps)
        return [Interval(*(np.broadcast_to(end, shape) for end in part)) for part in parts]

    def samples(self, steps: Sequence[int], points: Mapping[int, NDArray]) -> list[NDArray]:
        found = self.expression.sample(self.expression.needed_for(steps), points)
        shape = np.broadcast_shapes(*map(np.shape, points.values()))
        return [np.broadcast_to(found[index], shape) for index in steps]


def may_vanish(switch: Interval) -> NDArray:
    """Without being 0 throughout."""
    return switch.holds(0) & (switch.low < switch.high)


def local_size(samples: NDArray, largest: float) -> NDArray:
    """Of a profile in each cell, from its samples on (cell, sample)."""
    return abs(samples).max(axis=1) + FLOOR * largest


def hides(enclosure: Interval, samples: NDArray, size: NDArray) -> NDArray:
    """An enclosure without bounds says nothing. A pole is a switch, and is found as one."""
    low, high = samples.min(axis=1), samples.max(axis=1)
    excess = np.maximum(low - enclosure.low, enclosure.high - high)
    return np.isfinite(excess) & (excess > OVERSHOOT * (high - low) + NOTICEABLE * size)


def largest_finite(values: NDArray) -> float:
    return float(abs(values[np.isfinite(values)]).max(initial=0))
