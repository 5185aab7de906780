"""What formulas and Python functions share: they have a value anywhere, and may be enclosed."""

from abc import abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import InputError, blaming
from schrodinger_tbc.inputs.analytic import analytic_values
from schrodinger_tbc.inputs.enclosures.detail import detail_of, height
from schrodinger_tbc.inputs.expressions import Expression
from schrodinger_tbc.inputs.numbers import with_walls
from schrodinger_tbc.problems.function import Detail, SpatialFunction
from schrodinger_tbc.space.line import Domain

ASIDE = 2e-6
"""Of an axis's length. So far beside the point where sin(x)/x fails, it is right to 1e-9, and
rounding has not yet spoilt (1 − cos x)/x²."""


class Pointwise(SpatialFunction):
    kind: ClassVar[str]
    enclosed_as: ClassVar[str]
    """The run's word for how it was analysed, if its enclosures could be followed to the end."""
    inf_is_wall: ClassVar[bool]
    """In a formula it is a fault, such as a division by zero, as there a wall has its own name."""
    expression: tuple[Expression, int] | None
    """With the index of its result."""

    def __init__(self, setting: str, domain: Domain) -> None:
        self.setting, self.domain = setting, domain
        self.details: dict[tuple[Domain, float], Detail | None] = {}

    @abstractmethod
    def at(self, coordinates: tuple[NDArray, ...], t: float) -> NDArray:
        """Return the values, finite or not, at coordinates that each lie along their own axis."""

    def unchecked(self, axes: tuple[Real, ...], t: float) -> NDArray:
        values, shape = self.at(np.ix_(*axes), t), tuple(map(len, axes))
        is_own = values.shape == shape and values.flags.owndata
        return values if is_own else np.broadcast_to(values, shape).copy()

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        """Where it fails at a point, a line or an instant, it takes its mean on either side."""
        with blaming(self.setting):
            values = self.unchecked(axes, t)
            if not (finite := np.isfinite(values)).all():
                values = np.where(finite, values, self.beside(axes, t))
                self.check_finite(values, axes, t)
        return with_walls(values, self.setting)

    def beside(self, axes: tuple[Real, ...], t: float) -> NDArray:
        # The shifts differ, so that they do not lead along a diagonal on which it fails.
        shifts = [ASIDE * (b - a) * 0.8**axis for axis, (a, b) in enumerate(self.domain)]
        sides = []
        for sign in (-1, 1):
            moved = [x + sign * shift for x, shift in zip(axes, shifts, strict=True)]
            # Beyond an end it may be something else, so the point is reflected there.
            inside = [
                np.where((y < a) & (a <= x) | (x <= b) & (b < y), 2 * x - y, y)
                for x, y, (a, b) in zip(axes, moved, self.domain, strict=True)
            ]
            values = self.unchecked(tuple(inside), t * (1 + sign * ASIDE / 3))
            sides.append(with_walls(values, self.setting) if self.inf_is_wall else values)
        with np.errstate(all="ignore"):
            return (sides[0] + sides[1]) / 2

    def check_finite(self, values: NDArray, axes: tuple[Real, ...], t: float) -> None:
        if not (finite := np.isfinite(values)).all():
            index = np.unravel_index(finite.argmin(), values.shape)
            point = ", ".join(f"{x[j]:.6g}" for x, j in zip(axes, index, strict=True))
            when = f" when t = {t:g}" if self.is_time_dependent else ""
            raise InputError(self.failure(values, f"{values[index]} at ({point}){when}"))

    def failure(self, values: NDArray, first: str) -> str:
        return f"the {self.kind} is {first}"

    def continued(self, *axes: Real, t: float = 0.0) -> NDArray:
        # A user's function may raise anything where it was never meant to be called.
        with suppress(Exception), np.errstate(all="ignore"):
            return with_walls(self.unchecked(axes, t), self.setting)
        return np.full(tuple(map(len, axes)), np.nan)

    def analytic(self, axes: Sequence[NDArray], anchors: Sequence[Real]) -> NDArray | None:
        self.detail(self.domain)  # That drops a trace which is untrue.
        with blaming(self.setting):
            return self.expression and analytic_values(*self.expression, axes, anchors)

    def detail(self, domain: Domain, duration: float = 0.0) -> Detail | None:
        key = domain, duration * self.is_time_dependent
        if key not in self.details:
            box = (*domain, (0.0, key[1]))
            self.details[key] = detail_of(*self.expression, box) if self.expression else None
        return self.details[key]

    def range_bound(self, cells: Real) -> float:
        with suppress(InputError), np.errstate(all="ignore"):
            return height(*self.expression, cells) if self.expression else np.inf
        return np.inf

    def varies_along(self, axis: int) -> bool:
        self.detail(self.domain)  # That drops a trace which is untrue.
        return not self.expression or axis in self.expression[0].variables[self.expression[1]]

    def analysed_as(self, domain: Domain, duration: float) -> str:
        return self.enclosed_as if self.detail(domain, duration) else "sampled"

    def at_times(self, axes: list[Real], times: Real) -> NDArray:
        if not self.expression:
            return super().at_times(axes, times)
        expression, result = self.expression
        when, *where = np.ix_(times, *axes)
        values = expression.sample(expression.needed_for([result]), [*where, when])[result]
        values = np.broadcast_to(values, (len(times), *map(len, axes)))
        if not np.isfinite(values).all():
            return super().at_times(axes, times)
        return with_walls(values, self.setting)
