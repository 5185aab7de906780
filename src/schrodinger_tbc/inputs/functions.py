"""A field or a potential given as a Python function."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import InputError, blaming, warn
from schrodinger_tbc.inputs.numbers import finite_numbers
from schrodinger_tbc.problems.edges import axis_names
from schrodinger_tbc.problems.function import SpatialFunction


class Function(SpatialFunction):
    """It gets one array for each axis, all of one shape, or single numbers if it fails on those."""

    def __init__(self, function: Callable[..., Any], setting: str, dimensions: int) -> None:
        self.setting, self.takes_arrays = setting, True
        self.call, self.is_time_dependent = arranged(
            function, dimensions, may_move=setting == "potential"
        )

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        grids = np.meshgrid(*axes, indexing="ij")
        with blaming(self.setting):
            values = np.asanyarray(self.evaluate(grids, t))
            if values.shape not in (grids[0].shape, ()):
                raise InputError(
                    f"must return its arguments' shape {grids[0].shape}, not {values.shape}"
                )
            return finite_numbers(values if values.shape else np.full(grids[0].shape, values))

    def evaluate(self, grids: tuple[Real, ...], t: float) -> Any:
        if self.takes_arrays:
            try:
                return self.call(*grids, t=t)
            except (TypeError, ValueError) as error:  # As `math.exp` and `if` fail on an array.
                try:
                    np.complex128(self.call(*(float(grid.flat[0]) for grid in grids), t=t))
                except (TypeError, ValueError, IndexError, AttributeError):
                    raise InputError(
                        f"failed on {len(grids)} arrays of coordinates, each of shape "
                        f"{grids[0].shape}, and on single numbers: {error}"
                    ) from error
                self.takes_arrays = False
        points = zip(*(grid.ravel().tolist() for grid in grids), strict=True)
        return np.reshape([self.call(*point, t=t) for point in points], grids[0].shape)


def arranged(
    function: Callable[..., Any], dimensions: int, may_move: bool
) -> tuple[Callable[..., Any], bool]:
    """The function as one of (*coordinates, t=…), and whether it takes the time."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # Compiled functions may not say.
        return lambda *x, t: function(*x), False
    parameters = signature.parameters
    time = parameters.get("t")
    required = [
        p
        for p in parameters.values()
        if p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
    ]
    if may_move and time in required and len(required) == dimensions + 1:
        if parameters["t"].kind == inspect.Parameter.KEYWORD_ONLY:
            return function, True
        place = list(parameters).index("t")
        return lambda *x, t: function(*x[:place], t, *x[place:]), True
    try:
        signature.bind(*range(dimensions))
    except TypeError:
        given = ", ".join(axis_names(dimensions))
        more = ", and the time if it has one more argument, named t" if may_move else ""
        raise InputError(
            f"the function takes {signature}, but with dimensions = {dimensions} it is given "
            f"the arrays ({given}){more}"
        ) from None
    if may_move and time and time.default is not time.empty:
        warn("the potential's argument t has a default, so the potential does not change in time")
    return lambda *x, t: function(*x), False
