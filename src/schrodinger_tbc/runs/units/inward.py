"""A user's inputs, in the solver's units."""

import inspect
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import InputError
from schrodinger_tbc.inputs.grammar import normalised, role_of
from schrodinger_tbc.inputs.numbers import MEDIA
from schrodinger_tbc.inputs.origins import names_file
from schrodinger_tbc.problems.edges import HARD_WALL, INFINITE, axis_names
from schrodinger_tbc.problems.function import Detail, Partition, SpatialFunction
from schrodinger_tbc.runs.units.scales import BeamScales, Scales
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
        self.other_interpolant = given.other_interpolant and Force(given.other_interpolant, scales)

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
    role = role_of(setting)
    # A beam's time is a length.
    kind = "time" if role == "force" and not isinstance(scales, BeamScales) else "length"
    unit, axes = scales.symbols[kind], table.axes
    if axes:
        names = ["t"] if role == "force" else axis_names(len(axes))
        pairs = zip(names, axes, table.axis_units, strict=True)
        axes = [x * factor(stated, f"{name} values", unit, kind) for name, x, stated in pairs]
    values = table.values * (value_factor(scales, table.units, role) if table.units else 1)
    if role in MEDIA:
        values = scales.potential(np.where(table.values.real > INFINITE, HARD_WALL, values))
    return replace(table, values=values, axes=axes)


def factor(stated: str, subject: str, wanted: str, kind: str) -> float:
    """Return the factor to a wanted unit of a kind. It is 1 if no unit is stated."""
    if stated in ("", wanted):
        return 1.0
    from schrodinger_tbc.runs.units.reading import factor_to  # Pint takes long to load.

    if (found := factor_to(stated, wanted, kind)) is None:
        raise mismatch(stated, subject, wanted)
    return found


def mismatch(stated: str, subject: str, wanted: str) -> InputError:
    return InputError(f"its {subject} have the units {stated!r}, which cannot become {wanted!r}")


def value_factor(scales: Scales, stated: str, role: str) -> float:
    """Return the factor from the units that a table's values state to the user's."""
    length, energy = scales.symbols["length"], scales.symbols["energy"]
    wanted = {
        "potential": (energy, "energy"),
        "vector_potential": (f"T*({length})", "vector_potential"),
        "index": ("1", "number"),
    }
    if role in wanted or stated == "1":
        return factor(stated, "values", *wanted.get(role, ("1", "number")))
    from schrodinger_tbc.runs.units import reading

    if role == "force":
        if (found := reading.force_factor(stated, energy, length, scales.charge)) is None:
            raise mismatch(stated, "values", f"{energy}/{length}")
        return found
    if role == "mass":
        in_electrons = reading.factor_to(stated, "m_e", "mass")
        return in_electrons / scales.mass if in_electrons else factor(stated, "values", "1", "")
    # A field's amplitude has no unit of its own, so only that of a norm in space is converted.
    with suppress(*[InputError] * (role == "initial")):
        own = [*scales.symbols.values()] * (role == "observables")
        for unit in (*own, reading.length_power(stated, length)):
            if (found := reading.factor_to(stated, unit, "")) is not None:
                return found
        raise mismatch(stated, "values", length)
    return 1.0
