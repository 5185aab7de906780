"""A Python function as an expression, found by calling it with objects that note what it does.

That works for NumPy's arithmetic. Anything else, such as `if` or indexing, raises an exception.
"""

import warnings
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from schrodinger_tbc.inputs.expressions import CONSTANT, VARIABLE, Expression
from schrodinger_tbc.inputs.grammar import FUNCTIONS
from schrodinger_tbc.problems.edges import HARD_WALL

MAX_STEPS = 4000
"""As many as the longest formula has. A function that takes more is sampled."""
NAMES = {"add": "+", "subtract": "-", "negative": "-", "positive": "+", "multiply": "*"}
NAMES |= {"divide": "/", "power": "^", "float_power": "^", "remainder": "mod", "jv": "besselj"}
NAMES |= {"less": "<", "less_equal": "<=", "greater": ">", "greater_equal": ">="}
NAMES |= {"equal": "==", "not_equal": "!=", "absolute": "abs", "fabs": "abs", "angle": "arg"}
NAMES |= {"conjugate": "conj", "fmin": "min", "fmax": "max", "invert": "not", "logical_not": "not"}
NAMES |= {f"{kind}_{name}": name for kind in ("logical", "bitwise") for name in ("and", "or")}
NAMES |= {"logical_xor": "!=", "bitwise_xor": "!="}
COMPOSITES: dict[str, Callable[..., Any]] = {
    "square": lambda x: x**2,
    "reciprocal": lambda x: 1 / x,
    "exp2": lambda x: 2.0**x,
    "expm1": lambda x: np.exp(x) - 1,
    "log1p": lambda x: np.log(1 + x),
    "cbrt": lambda x: np.sign(x) * abs(x) ** (1 / 3),
    "expit": lambda x: (1 + np.tanh(x / 2)) / 2,
    "j0": lambda x: x.step("besselj", 0, x),
    "j1": lambda x: x.step("besselj", 1, x),
    "floor_divide": lambda x, y: np.floor(x / y),
    "rint": lambda x: np.floor(x + 0.5),
    "round": lambda x: np.floor(x + 0.5),
    "heaviside": lambda x, middle: (x > 0) + middle * (x == 0),
    "clip": lambda x, low, high: x.clip(low, high),
    "zeros_like": lambda x, dtype=None: x.step("+", 0),
    "ones_like": lambda x, dtype=None: x.step("+", 1),
    "full_like": lambda x, value, dtype=None: x.step("+", value),
}


class Tracer(NDArrayOperatorsMixin):
    """One step of an expression, which passes for an array."""

    def __init__(self, expression: Expression, index: int) -> None:
        self.expression, self.index = expression, index

    def index_of(self, operand: Any) -> int:
        if isinstance(operand, Tracer):
            return operand.index
        number = np.asarray(operand).item()  # It raises for an array of several numbers.
        return self.expression.add(CONSTANT, value=HARD_WALL if number == np.inf else number * 1.0)

    def step(self, name: str, *operands: Any) -> "Tracer":
        if name in COMPOSITES:
            return COMPOSITES[name](*operands)
        is_known = name in NAMES or name in NAMES.values() or FUNCTIONS.get(name) == len(operands)
        if not is_known or len(self.expression.steps) > MAX_STEPS:
            raise TypeError(f"{name} cannot be traced")
        indices = [self.index_of(operand) for operand in operands]
        return Tracer(self.expression, self.expression.add(NAMES.get(name, name), indices))

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        (target,) = options.pop("out", [None])
        if method != "__call__" or options:
            return NotImplemented
        result = self.step(ufunc.__name__, *inputs)
        if target is None:
            return result
        target.index = result.index  # As in `v += …`.
        return target

    def __array_function__(self, function: Any, _: Any, arguments: Any, options: Any) -> Any:
        if function.__name__ in COMPOSITES:
            return COMPOSITES[function.__name__](*arguments, **options)
        return NotImplemented if options else self.step(function.__name__, *arguments)

    def __bool__(self) -> NoReturn:
        raise TypeError("a branch cannot be traced")

    def __array__(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("a tracer has no values")

    @property
    def real(self) -> "Tracer":
        return self.step("real", self)

    @property
    def imag(self) -> "Tracer":
        return self.step("imag", self)

    def conj(self) -> "Tracer":
        return self.step("conj", self)

    def clip(self, min: Any = None, max: Any = None) -> "Tracer":
        above = self if min is None else self.step("max", self, min)
        return above if max is None else self.step("min", above, max)

    def copy(self) -> "Tracer":
        return Tracer(self.expression, self.index)

    def astype(self, dtype: Any) -> "Tracer":
        """A cast that changes values is found when the trace is checked against the function."""
        return self.copy()


def trace(call: Callable[..., Any], dimensions: int) -> tuple[Expression, int] | None:
    """With the index of its result. `call` takes (*coordinates, t=…)."""
    expression = Expression()
    indices = [expression.add(VARIABLE, value=index) for index in range(dimensions + 1)]
    *coordinates, t = (Tracer(expression, index) for index in indices)
    try:
        with warnings.catch_warnings(action="ignore"):
            return expression, t.index_of(call(*coordinates, t=t))
    except Exception:  # The function's own code may raise anything at an object it does not know.
        return None
