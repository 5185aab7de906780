"""A user's inputs, in the solver's units."""

import inspect
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import InputError
from schrodinger_tbc.inputs.grammar import normalised, role_of
from schrodinger_tbc.inputs.origins import names_file
from schrodinger_tbc.problems.edges import HARD_WALL, INFINITE
from schrodinger_tbc.problems.function import Detail, Partition, SpatialFunction
from schrodinger_tbc.runs.units.scales import Scales
from schrodinger_tbc.space.line import Domain

if TYPE_CHECKING:
    from schrodinger_tbc.inputs.tables import Table


def stretched(partition: Partition, factor: float) -> Partition:
    return Partition(factor * partition.breaks, factor * partition.panels)


class Potential(SpatialFunction):
    """V, from a formula or a function for the potential or the refractive index."""

    def __init__(self, given: SpatialFunction, scales: Scales) -> None:
        self.given, self.scales, self.is_time_dependent = given, scales, given.is_time_dependent

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        return self.scales.potential(self.given(*axes, t=t / self.scales.time))

    def at_times(self, axes: list[Real], times: Real) -> NDArray:
        return self.scales.potential(self.given.at_times(axes, times / self.scales.time))

    def continued(self, *axes: Real, t: float = 0.0) -> NDArray | None:
        values = self.given.continued(*axes, t=t / self.scales.time)
        with np.errstate(invalid="ignore"):
            return None if values is None else self.scales.potential(values)

    def analytic(self, axes: Sequence[NDArray], anchors: Sequence[Real]) -> NDArray | None:
        values = self.given.analytic(axes, anchors)
        with np.errstate(all="ignore"):
            return None if values is None else self.scales.finite_potential(values)

    def detail(self, domain: Domain, duration: float = 0.0) -> Detail | None:
        detail = self.given.detail(domain, duration / self.scales.time)
        return detail and detail._replace(
            time=stretched(detail.time, self.scales.time),
            sheet_height=self.scales.potential_range(detail.sheet_height),
        )

    def range_bound(self, cells: Real) -> float:
        own = np.concatenate([cells[:, :-1], cells[:, -1:] / self.scales.time], axis=1)
        return self.scales.potential_range(self.given.range_bound(own))

    def varies_along(self, axis: int) -> bool:
        return self.given.varies_along(axis)

    def analysed_as(self, domain: Domain, duration: float) -> str:
        return self.given.analysed_as(domain, duration / self.scales.time)


class Force(SpatialFunction):
    """Its one axis is the time."""

    def __init__(self, given: SpatialFunction, scales: Scales) -> None:
        self.given, self.scales = given, scales

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        return self.scales.energy * self.given(axes[0] / self.scales.time)

    def detail(self, domain: Domain, duration: float = 0.0) -> Detail | None:
        ((start, end),), factor = domain, self.scales.time
        detail = self.given.detail(((start / factor, end / factor),))
        return detail and detail._replace(axes=[stretched(detail.axes[0], factor)])

    def varies_along(self, axis: int) -> bool:
        return self.given.varies_along(axis)


def with_z_as_t(given: Any) -> Any:
    """Along a beam, a formula or a function may call the distance z."""
    if isinstance(given, str) and not names_file(given):
        return re.sub(r"\bz\b", "t", normalised(given))
    return renamed(given) if callable(given) else given


def renamed(function: Callable[..., Any]) -> Callable[..., Any]:
    try:
        signature = inspect.signature(function)
        parameters = [
            p.replace(name="t") if p.name == "z" else p for p in signature.parameters.values()
        ]
        own = signature.replace(parameters=parameters)
    except (TypeError, ValueError):  # It does not say, or it has a t as well.
        return function

    def call(*arguments: Any, **named: Any) -> Any:
        return function(*arguments, **{"z" if key == "t" else key: x for key, x in named.items()})

    call.__signature__ = own  # type: ignore[attr-defined]
    return call if own != signature else function


def converted(scales: Scales, table: "Table", setting: str) -> "Table":
    """Convert samples from their file's units to the user's, and a potential to the solver's."""
    length, role, values = scales.symbols["length"], role_of(setting), table.values
    axes = table.axes and [
        x * factor(unit, f"x{axis} values", [length])
        for axis, (x, unit) in enumerate(zip(table.axes, table.axis_units, strict=True), 1)
    ]
    is_wall = values.real > INFINITE
    if role == "potential":
        values = values * factor(table.units, "values", [scales.symbols["energy"]])
    elif role == "vector_potential":
        values = values * factor(table.units, "values", [f"T*({length})"])
    elif role in ("index", "mass"):
        values = values * factor(table.units, "values", ["1"])
    elif role == "observables":
        values = values * factor(table.units, "values", [*scales.symbols.values()], length)
    else:
        values = values * amplitude_factor(table.units, length)
    if role in ("potential", "index"):
        values = scales.potential(np.where(is_wall, HARD_WALL, values))
    return replace(table, values=values, axes=axes)


def factor(stated: str, subject: str, wanted: list[str], length: str = "") -> float:
    """Return the factor to a wanted unit, or to any power of a `length`. It is 1 for no unit."""
    if not stated or stated in wanted:
        return 1.0
    from schrodinger_tbc.runs.units.reading import factor_to

    if (found := factor_to(stated, wanted, length)) is None:
        raise InputError(
            f"its {subject} have the units {stated!r}, which cannot become {wanted[0]!r}"
        )
    return found


def amplitude_factor(stated: str, length: str) -> float:
    """A field's amplitude has no unit of its own, so only that of a norm in space is converted."""
    try:
        return factor(stated, "values", ["1"], length)
    except InputError:
        return 1.0
