"""The one path from a file or an array to checked values on a grid."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import InputError, warn
from schrodinger_tbc.inputs.coordinates import AmbiguityError, bare, extent_hints, orient
from schrodinger_tbc.inputs.formats import read_arrays
from schrodinger_tbc.inputs.named import (
    Arrays,
    array_of,
    from_mapping,
    from_pandas,
    from_xarray,
    stated_units,
)
from schrodinger_tbc.inputs.numbers import finite_numbers, several_components
from schrodinger_tbc.inputs.origins import file_and_mode
from schrodinger_tbc.inputs.selection import MIN_SAMPLES, one_mode, select
from schrodinger_tbc.problems.edges import PERIODIC, Ends
from schrodinger_tbc.space.line import Domain, Interval


@dataclass
class Table:
    """Values with axis x1 first."""

    values: NDArray
    axes: list[Real] | None
    units: str = ""
    axis_units: Sequence[str] = ()
    """Those that its source states."""

    def extent(self, edges: Sequence[Ends]) -> Domain | None:
        if self.axes is None:
            return None
        return tuple(
            self.period(axis, x) if PERIODIC in ends else (float(x[0]), float(x[-1]))
            for axis, (x, ends) in enumerate(zip(self.axes, edges, strict=True))
        )

    def period(self, axis: int, x: Real) -> Interval:
        """The last sample is one spacing short of the end, unless it repeats the first."""
        repeats = self.repeats(axis)
        high = float(x[-1] if repeats else x[-1] + (x[-1] - x[0]) / (len(x) - 1))
        if repeats is None:
            warn(
                f"x{axis + 1} is taken to have the period {high - x[0]:g}. Give the domain to "
                "settle it"
            )
        return float(x[0]), high

    def repeats(self, axis: int) -> bool | None:
        """Whether the last sample is the first again, or None if the data are too flat to tell."""
        first, second, before, last = self.values.take([0, 1, -2, -1], axis).swapaxes(0, axis)
        noise = 1e-7 * abs(self.values).max()
        if abs(last - first).max() > noise:
            return False
        return True if abs(before - second).max() > 100 * noise else None

    def axes_on(self, domain: Domain, edges: Sequence[Ends]) -> list[Real]:
        """A bare array spans the domain evenly, ends included, but not twice on a periodic axis."""
        return self.axes or [
            np.linspace(
                *interval,
                self.values.shape[axis],
                endpoint=PERIODIC not in ends or bool(self.repeats(axis)),
            )
            for axis, (interval, ends) in enumerate(zip(domain, edges, strict=True))
        ]


def table_of(given: Any, setting: str, dimensions: int, has_domain: bool) -> Table:
    if not isinstance(given, str | os.PathLike):
        return understood(named_arrays(given), setting, dimensions, has_domain)
    name, mode = file_and_mode(given)
    arrays = read_arrays(Path(name))
    try:
        return understood(
            arrays if mode is None else one_mode(arrays, mode), setting, dimensions, has_domain
        )
    except InputError as error:
        raise InputError(f"{given}: {error}") from None


def named_arrays(given: Any) -> Arrays:
    is_list = isinstance(given, list | tuple) and len(given) > 1
    if is_list and all(isinstance(each, str) or callable(each) for each in given):
        raise InputError(several_components(len(given)))
    if hasattr(given, "coords"):
        return from_xarray(given)
    if hasattr(given, "to_xarray") and hasattr(given, "axes"):
        return from_pandas(given)
    try:
        return from_mapping(given) if isinstance(given, Mapping) else {"": array_of(given)}
    except ValueError as error:
        raise InputError(f"must be an array of numbers ({error})") from None


def understood(arrays: Arrays, setting: str, dimensions: int, has_domain: bool) -> Table:
    name, data, used = select(arrays, setting, dimensions)
    if min(data.values.shape) < MIN_SAMPLES:
        raise InputError(
            f"must have {MIN_SAMPLES} or more samples an axis, not the shape {data.values.shape}"
        )
    data = data._replace(values=finite_numbers(data.values, setting))
    units = data.units or stated_units(arrays, name) * (setting == "potential")
    try:
        values, axes = orient({key: a for key, a in arrays.items() if key not in used}, data)
    except AmbiguityError as error:
        if not has_domain or data.dims:
            raise
        warn(f"{setting}: {error}. They are ignored, and {name} is spread evenly over the domain")
        return Table(bare(data), None, units)
    if not axes and not has_domain and (hints := extent_hints(arrays)):
        warn(f"{setting}: {', '.join(hints)} are not read. Give the domain, or save coordinates")
    axis_units = [arrays[key].units or stated_units(arrays, key) for key in axes]
    return Table(values, [*axes.values()] or None, units, axis_units)
