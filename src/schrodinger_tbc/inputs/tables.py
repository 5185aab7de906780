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
from schrodinger_tbc.inputs import rows
from schrodinger_tbc.inputs.coordinates import AmbiguityError, bare, extent_hints, orient
from schrodinger_tbc.inputs.formats import read_arrays
from schrodinger_tbc.inputs.grammar import role_of
from schrodinger_tbc.inputs.labels import THICKNESS
from schrodinger_tbc.inputs.layers import OUTER_LAYER, is_layered
from schrodinger_tbc.inputs.named import (
    ROW,
    Arrays,
    array_of,
    from_mapping,
    from_pandas,
    from_xarray,
    stated_units,
    with_labels_read,
)
from schrodinger_tbc.inputs.numbers import MIN_SAMPLES, finite_numbers, several_components
from schrodinger_tbc.inputs.origins import file_and_mode
from schrodinger_tbc.inputs.refraction import with_index
from schrodinger_tbc.inputs.selection import one_mode, select
from schrodinger_tbc.problems.edges import OPEN, PERIODIC, Ends
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.space.line import Domain, Interval

MEASURED = "potential", "force"
"""The settings whose values may have a unit at the end of their name. In u_m it is no unit."""
FADED = 1e-10
"""Of a force's peak. No tolerance is small enough to feel less."""


@dataclass
class Table:
    """Values with axis x1 first."""

    values: NDArray
    axes: list[Real] | None
    units: str = ""
    axis_units: Sequence[str] = ()
    """Those that its source states."""
    used: Sequence[str] = ()
    unused: Sequence[str] = ()
    """The names of its source's columns, if that is a table of rows."""

    def extent(self, edges: Sequence[Ends]) -> Domain | None:
        if self.axes is None:
            return None
        return tuple(map(self.interval, range(len(edges)), self.axes, edges))

    def interval(self, axis: int, x: Real, ends: Ends) -> Interval:
        """A jump at an open end gets some of the layer beyond it, so that it lies in the box."""
        if PERIODIC in ends and not is_layered(x, np.moveaxis(self.values, axis, 0)):
            return self.period(axis, x)
        is_jump = x[[0, -1]] == x[[1, -2]]
        low, high = OUTER_LAYER * np.ptp(x) * (is_jump & np.equal(ends, OPEN))
        return float(x[0] - low), float(x[-1] + high)

    def function(self, domain: Domain, edges: Sequence[Ends], is_field: bool) -> SpatialFunction:
        # SciPy's splines take longer to import than a profile takes to solve.
        from schrodinger_tbc.inputs.samples import sampled

        return sampled(self.axes_on(domain, edges), self.values, domain, edges, is_field)

    def in_time(self, t_max: float, name: str) -> SpatialFunction:
        """Return the function of a table whose one axis is the time. It keeps its last values."""
        if not self.axes:
            raise InputError("must be a table with a column of times, and one of values")
        (t,), is_on = self.axes, abs(self.values) > FADED * abs(self.values).max()
        if t[0] < 0 and is_on[t < 0].any() and np.ptp(self.values[t <= 0]):
            warn(f"{name}: its table begins at t = {t[0]:g}, but the run begins at 0. Shift it")
        gaps = t[0], t_max - t[-1]
        for end, gap, side in zip((0, -1), gaps, ("before", "after"), strict=True):
            if is_on[end] and gap > np.diff(t).min():
                warn(
                    f"{name}: its table says nothing of the times {side} {t[end]:g}, and the "
                    f"value {self.values[end]:.3g} is kept there. Add a row to settle it"
                )
        return self.function(((0.0, t_max),), [(OPEN, OPEN)], is_field=False)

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


class ScatteredTable(Table):
    """Its axes are the coordinates of its rows, which fill no grid."""

    def interval(self, axis: int, x: Real, ends: Ends) -> Interval:
        return float(x.min()), float(x.max())

    def function(self, domain: Domain, edges: Sequence[Ends], is_field: bool) -> SpatialFunction:
        from schrodinger_tbc.inputs.scattered import scattered

        return scattered(self.axes or (), self.values, domain, edges, is_field)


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
    role = role_of(setting)
    arrays = rows.as_table(with_labels_read(arrays), role, dimensions)
    arrays = with_index(arrays) if role == "index" else arrays
    if rows.are_rows(arrays, role, dimensions):
        return from_rows(arrays, setting, dimensions)
    return from_grid(arrays, role, dimensions, has_domain)


def from_rows(arrays: Arrays, setting: str, dimensions: int) -> Table:
    role, (names, name, data, used) = (
        role_of(setting),
        rows.chosen_columns(arrays, setting, dimensions),
    )
    for column in (each for each in (*map(arrays.__getitem__, names), data) if each.fault):
        raise InputError(column.fault)
    points = [arrays[key].values for key in names]
    for key, x in zip(names, points, strict=True):
        if x.imag.any() or not np.isfinite(x).all():
            raise InputError(f"its {key} values must be real and finite")
    points, values = [x.real.astype(float) for x in points], finite_numbers(data.values, role)
    kind = Table
    if dimensions == 1:
        line = rows.layers(points[0], values) if THICKNESS.search(names[0]) else (points[0], values)
        points[0], values = rows.along_line(names[0], *line)
    elif grid := rows.on_grid(points, values):
        points, values = grid
    else:
        kind = ScatteredTable
    return kind(
        values,
        points,
        data.units or stated_units(arrays, name) * (role in MEASURED),
        [arrays[key].units or stated_units(arrays, key) for key in names],
        used=[*used],
        unused=[key for key, a in arrays.items() if a.dims == ROW and key not in used],
    )


def from_grid(arrays: Arrays, setting: str, dimensions: int, has_domain: bool) -> Table:
    name, data, used = select(arrays, setting, dimensions)
    if data.fault:
        raise InputError(data.fault)
    if min(shape := data.values.shape) < MIN_SAMPLES:
        hint = ". If it is a table of x and values, set dimensions to 1" * (len(shape) == 2)
        raise InputError(
            f"must have {MIN_SAMPLES} or more samples an axis, not the shape {shape}{hint}"
        )
    data = data._replace(values=finite_numbers(data.values, setting))
    units = data.units or stated_units(arrays, name) * (setting in MEASURED)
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
