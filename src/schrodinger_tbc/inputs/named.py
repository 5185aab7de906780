"""Named arrays: the form that every file and in-memory type takes before it is understood."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.errors import warn
from schrodinger_tbc.inputs.labels import name_and_unit, unit_at_end

ALIASED = "aliased"
"""The attribute of a run from which no other should start."""
ROW = ("row",)
"""The dimensions of a table's column."""


class Array(NamedTuple):
    """Without axes of length 1. Missing values are NaN."""

    values: NDArray
    dims: tuple[str, ...] | None = None
    """The names of its axes, if the format has them."""
    is_coordinate: bool = False
    """Whether the format marks it as one."""
    units: str = ""
    """Those that it states."""
    name: str = ""
    """Its own, if it stands under the empty one because it leaves no choice."""
    fault: str = ""
    """Why it cannot be used, if one of a column's cells is no number."""


Arrays = dict[str, Array]


def array_of(
    values: Any,
    dims: tuple[str, ...] | None = None,
    is_coordinate: bool = False,
    attributes: Mapping[Any, Any] | None = None,
) -> Array:
    found = (attributes or getattr(values, "attrs", {})).items()
    units = next((str(x) for key, x in found if str(key).lower() in ("units", "unit")), "")
    if hasattr(values, "magnitude"):  # A Pint quantity.
        values, units = values.magnitude, f"{values.units:D}"
    if np.ma.isMaskedArray(values) and values.dtype.kind in "biufc":
        values = np.ma.filled(values * 1.0, np.nan)
    values = np.asarray(values.toarray() if hasattr(values, "toarray") else values)
    if dims is not None:
        dims = tuple(str(dim) for dim, size in zip(dims, values.shape, strict=True) if size != 1)
    return Array(values.squeeze(), dims, is_coordinate, units.strip())


def from_xarray(given: Any) -> Arrays:
    """A Dataset or a DataArray."""
    data = given.data_vars if hasattr(given, "data_vars") else {"": given}
    warn_if_aliased(given.attrs)
    bounds = {variable.attrs.get("bounds") for variable in given.coords.values()}
    arrays = {
        str(name): array_of(variable.data, variable.dims, name in given.coords, variable.attrs)
        for name, variable in {**given.coords, **data}.items()
        if name not in bounds
    }
    return with_own_name(arrays, given) if "" in data else arrays


def with_own_name(arrays: Arrays, given: Any) -> Arrays:
    """Return the arrays of a DataArray or a Series, with what its name says."""
    name, unit = name_and_unit(given.name if isinstance(given.name, str) else "")
    units = arrays[""].units or unit or unit_at_end(name)
    return arrays | {"": arrays[""]._replace(name=name, units=units)}


def warn_if_aliased(attributes: Mapping[str, Any]) -> None:
    if ALIASED in attributes and "format_version" in attributes:
        warn(
            "the input is a run whose samples cannot hold its wave, so a field that is read from "
            "them is wrong. Solve that run again with more samples, or with none"
        )


def from_pandas(given: Any) -> Arrays:
    """A Series or a DataFrame. Its labels are coordinates, unless they only count from 0."""

    def is_count(labels: Any) -> bool:
        return labels.nlevels == 1 and np.array_equal(labels, np.arange(len(labels)))

    if given.index.nlevels > 1:
        return from_xarray(given.to_xarray())
    if given.ndim == 2 and given.columns.dtype.kind not in "iuf":  # Each column is an array.
        columns = {str(name): column.to_numpy() for name, column in given.items()}
        index = {} if is_count(given.index) else {given.index.name or "x": given.index.to_numpy()}
        return {name: Array(np.asarray(x), ROW) for name, x in (index | columns).items()}
    if all(is_count(labels) and labels.name is None for labels in given.axes):
        arrays = {"": array_of(given.to_numpy())}
    else:
        dims = tuple(str(labels.name or f"x{axis}") for axis, labels in enumerate(given.axes, 1))
        pairs = zip(dims, given.axes, strict=True)
        arrays = {dim: array_of(labels.to_numpy(), (dim,), True) for dim, labels in pairs}
        arrays[""] = array_of(given.to_numpy(), dims)
    return with_own_name(arrays, given) if given.ndim == 1 else arrays


def from_mapping(given: Mapping[str, Any]) -> Arrays:
    """Nested mappings, such as MATLAB's structs, give names like `data.psi`."""

    def leaves(prefix: str, mapping: Mapping[str, Any]) -> Iterator[tuple[str, Array]]:
        for name, value in mapping.items():
            if isinstance(value, Mapping):
                yield from leaves(f"{prefix}{name}.", value)
            elif not str(name).startswith("__"):
                with suppress(ValueError):  # A ragged cell array is no grid.
                    yield f"{prefix}{name}", array_of(value)

    return dict(leaves("", given))


def column_name(index: int) -> str:
    """Return the name of a column that has none."""
    return f"column {index + 1}"


def is_unnamed(name: str) -> bool:
    return name.startswith("column ")


def with_labels_read(arrays: Arrays) -> Arrays:
    """Return the arrays under plain names, with the units from labels such as "x (nm)"."""
    found = Arrays()
    for label, array in arrays.items():
        name, unit = (label, "") if is_unnamed(label) else name_and_unit(label)
        is_free = name and name not in found and name not in arrays
        found[name if is_free else label] = array._replace(units=array.units or unit)
    return found


def short(name: str) -> str:
    """Without its struct or group, and in lower case."""
    return name.rsplit(".", 1)[-1].strip().lower()


def stated_units(arrays: Arrays, name: str) -> str:
    """Return the units that stand as text beside an array, such as x_units, or end its name."""
    for key, array in arrays.items():
        if (
            key.lower() in (f"{name.lower()}_unit", f"{name.lower()}_units")
            and array.values.size == 1
        ):
            return str(array.values.astype(str).item()).strip()
    return unit_at_end(name)
