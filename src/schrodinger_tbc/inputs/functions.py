"""A field or a potential given as a Python function."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import InputError, warn
from schrodinger_tbc.inputs.numbers import MEDIA, as_numbers, count_of_failures, several_components
from schrodinger_tbc.inputs.pointwise import Pointwise
from schrodinger_tbc.inputs.tracing import trace
from schrodinger_tbc.problems.edges import HARD_WALL, INFINITE, axis_names
from schrodinger_tbc.problems.function import Detail, Partition, SpatialFunction
from schrodinger_tbc.space.line import Domain, Interval

TESTED_POINTS, OFF_CENTRE = 12, 0.4319


class Function(Pointwise):
    """It gets one array for each axis, all of one shape, or single numbers if it fails on those."""

    kind, enclosed_as, inf_is_wall = "function", "traced", True

    def __init__(self, function: Callable[..., Any], setting: str, domain: Domain) -> None:
        super().__init__(setting, domain)
        self.takes_arrays = True
        self.call, self.is_time_dependent = arranged(function, len(domain), setting in MEDIA)
        self.expression = trace(self.call, len(domain))

    def at(self, coordinates: tuple[NDArray, ...], t: float) -> NDArray:
        shape = tuple(x.size for x in coordinates)
        grids = tuple(np.empty(shape) for _ in coordinates)
        for grid, x in zip(grids, coordinates, strict=True):
            grid[...] = x
        with np.errstate(divide="ignore", invalid="ignore"):
            values = self.evaluate(grids, t)
        if hasattr(values, "magnitude"):
            raise InputError("must return plain numbers, and not quantities with units")
        values = np.asanyarray(values)
        if grids[0].shape in (values.shape[1:], values.shape[:-1]):
            raise InputError(several_components(values.size // grids[0].size))
        if values.shape not in (grids[0].shape, ()):
            raise InputError(
                f"must return its arguments' shape {grids[0].shape}, not {values.shape}"
            )
        return np.array(as_numbers(values))

    def failure(self, values: NDArray, first: str) -> str:
        hint = ". If that is inf times 0, write a hard wall with numpy.where"
        steps = self.expression[0].steps if self.expression else []
        is_product = any(step.value == HARD_WALL for step in steps)
        return f"{count_of_failures(values)}. The first is {first}{hint if is_product else ''}"

    def detail(self, domain: Domain, duration: float = 0.0) -> Detail | None:
        """A trace counts only if it gives the function's own values, also at its detail."""
        is_new = (domain, duration * self.is_time_dependent) not in self.details
        if (detail := super().detail(domain, duration)) and is_new:
            axes = [test_points(*pair) for pair in zip(detail.axes, domain, strict=True)]
            times = np.zeros(1)
            if self.is_time_dependent and duration:
                times = detail.time.middles((0, duration), TESTED_POINTS)
            own = SpatialFunction.at_times(self, axes, times)
            size = abs(own).max(where=abs(own) < INFINITE, initial=0)
            traced, own = (np.minimum(v, INFINITE) for v in (self.at_times(axes, times), own))
            if not np.allclose(traced, own, 1e-9, 1e-12 * size):
                self.expression, self.details = None, {}
        return super().detail(domain, duration)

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


def test_points(partition: Partition, ends: Interval) -> Real:
    """Spread over the interval, and over the pieces between the partition's edges."""
    pieces = partition.middles(ends, TESTED_POINTS)
    even = ends[0] + (np.arange(TESTED_POINTS) + OFF_CENTRE) / TESTED_POINTS * (ends[1] - ends[0])
    return np.sort(np.r_[even, pieces])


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
