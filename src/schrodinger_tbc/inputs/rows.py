"""A table with a row for each point: which columns are what, and how its rows make a grid."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import InputError, warn
from schrodinger_tbc.inputs.coordinates import axis_of, direction
from schrodinger_tbc.inputs.grammar import role_of
from schrodinger_tbc.inputs.labels import SPACE, THICKNESS, TIME, unit_at_end
from schrodinger_tbc.inputs.named import ROW, Array, Arrays, column_name, is_unnamed, short
from schrodinger_tbc.inputs.numbers import MIN_SAMPLES
from schrodinger_tbc.inputs.selection import NAMES, joined

MOST_COLUMNS = 12
"""Without a header, a wider table is a matrix."""
SAME_PLACE = 1e-12
"""Of an axis. Coordinates that differ by less were printed with different rounding."""
CLEARLY_NEARER = 2
"""One of two values is clearly nearer to a third if the other is so many times as far from it."""


class Columns(NamedTuple):
    """The columns that state one function, by their names."""

    coordinates: list[str]
    value: str
    values: Array
    used: list[str]


def as_table(arrays: Arrays, role: str, rank: int) -> Arrays:
    """Return the arrays as columns on `ROW` if they are a table of rows, and else as arrays."""
    is_text = all(a.dims == ROW and is_unnamed(name) for name, a in arrays.items())
    if is_text and arrays:
        matrix = np.column_stack([a.values for a in arrays.values()])
        if has_rows(matrix, rank, is_sure=True) and not has_columns(matrix, rank):
            return arrays
        for array in (a for a in arrays.values() if a.fault):
            raise InputError(array.fault)
        arrays = {"": Array(matrix.squeeze(), units=next(iter(arrays.values())).units)}
    if [*arrays] == [""] and (matrix := arrays[""].values).ndim == 2 and not arrays[""].dims:
        matrix = matrix.T if has_columns(matrix, rank) else matrix
        if has_rows(matrix, rank, is_sure=matrix.shape[1] == 2 and role != "initial"):
            return {column_name(n): Array(each, ROW) for n, each in enumerate(matrix.T)}
    if len(arrays) == 1 and not is_coordinate(*next(iter(arrays.items())), role):
        return {name: a._replace(dims=None) if a.dims == ROW else a for name, a in arrays.items()}
    return arrays


def has_rows(matrix: NDArray, rank: int, is_sure: bool) -> bool:
    """Whether a bare matrix lists points. `is_sure` says that it cannot be a field's components."""
    width = matrix.shape[1]
    if matrix.dtype.kind not in "iufc" or not rank < width <= MOST_COLUMNS:
        return False
    if rank == 2 and width >= MIN_SAMPLES:
        counts = [len(np.unique(x)) for x in matrix.T[:2]]
        return min(counts) >= MIN_SAMPLES and np.prod(counts) == len(matrix)
    if rank > 1:  # Points that fill a plane do not follow one coordinate, as a curve's do.
        return direction(matrix[:, 0].real, strictly=True) is None
    return is_sure or (width < MIN_SAMPLES and is_ordered(matrix[:, 0]))


def has_columns(matrix: NDArray, rank: int) -> bool:
    """Whether it lies the other way round, as [x, V] does."""
    return rank == 1 and 1 < len(matrix) < MIN_SAMPLES <= matrix.shape[1] and is_ordered(matrix[0])


def is_ordered(x: NDArray) -> bool:
    return x.dtype.kind in "iufc" and not x.imag.any() and direction(x.real) is not None


def is_coordinate(name: str, array: Array, role: str) -> bool:
    if role == "force":
        return array.is_coordinate or bool(TIME.match(short(name)))
    is_value = any(re.fullmatch(pattern, stem(name)) for pattern in NAMES.values())
    is_named = axis_of(name) is not None or SPACE.search(short(name)) or THICKNESS.search(name)
    return array.is_coordinate or bool(is_named and not is_value)


def stem(name: str) -> str:
    """Return a name in lower case, without a unit at its end."""
    return short(name.removesuffix(f"_{unit_at_end(name)}"))


def are_rows(arrays: Arrays, role: str, rank: int) -> bool:
    """Whether they are a table's columns, or vectors that have no reading as samples on a grid."""
    vectors = {name: a for name, a in arrays.items() if a.values.ndim}
    if any(a.dims == ROW for a in vectors.values()):
        return True
    shapes = {a.values.shape for a in vectors.values()}
    if len(vectors) <= rank or len(shapes) > 1 or len(shapes.pop()) > 1:
        return False
    places = [a.values for name, a in vectors.items() if is_coordinate(name, a, role)]
    if rank > 1 or role == "force" or any(map(THICKNESS.search, vectors)):
        return len(places) >= rank
    return any(len(x) < MIN_SAMPLES or direction(x, strictly=True) is None for x in places)


def chosen_columns(arrays: Arrays, setting: str, rank: int) -> Columns:
    """Columns are known by their names, and else the coordinates come first and the values next."""
    role = role_of(setting)
    columns = {n: a for n, a in arrays.items() if a.values.ndim and a.values.dtype.kind in "biufc"}
    coordinates = coordinates_among(columns, role, rank)
    others = {name: a for name, a in columns.items() if name not in coordinates}
    whole = joined(others)
    filled = [name for name, a in whole.items() if not np.isnan(a.values).all()]
    if role == "initial" and len(filled) == 2 and all(map(is_unnamed, filled)):
        warn(
            f"{setting}: {' and '.join(filled)} are taken for the real and the imaginary part. "
            "Name them re and im to settle it"
        )
        real, imaginary = (whole[name] for name in filled)
        values = real._replace(values=real.values + 1j * imaginary.values)
        values = values._replace(fault=real.fault or imaginary.fault)
        return Columns(coordinates, filled[0], values, [*coordinates, *filled])

    def unlikeliness(name: str) -> tuple[bool, ...]:
        """Return the reasons against a column, the weightiest first."""
        roles = [kind for kind, pattern in NAMES.items() if re.fullmatch(pattern, stem(name))]
        axis = re.fullmatch(r"[^.]+\.x(\d)", setting)
        is_component = axis and stem(name).endswith((axis[1], "xyz"[int(axis[1]) - 1]))
        is_place = is_coordinate(name, whole[name], role)
        return (
            name != "",
            role not in roles,
            not is_component,
            name not in filled,
            is_place,
            bool(roles),
        )

    if not whole:
        hint = f". For a {rank - 1}D problem, set dimensions to {rank - 1}" * (rank > 1)
        raise InputError(f"it has no column of values beside {', '.join(coordinates)}{hint}")
    value = min(whole, key=unlikeliness)
    parts = (
        [value]
        if whole[value] is others.get(value)
        else [n for n in others if others[n] is not whole.get(n)]
    )
    return Columns(coordinates, value, whole[value], [*coordinates, *parts])


def coordinates_among(columns: Arrays, role: str, rank: int) -> list[str]:
    """Return the names of the coordinates, x1 first."""
    named = [name for name, a in columns.items() if is_coordinate(name, a, role)]
    if not named:
        filled = [name for name, a in columns.items() if not np.isnan(a.values).all()]
        filled.sort(key=lambda name: bool(re.fullmatch(NAMES[role], stem(name))))
        return filled[:rank]
    # A cut through a model has a column for each axis, and some of them are constant.
    varying = [name for name in named if len(np.unique(columns[name].values)) > 1]
    named = varying if len(varying) >= rank else named
    named.sort(key=lambda name: (axis_of(name) or 0, axis_of(name) is None, len(name)))
    if rank == 1 and len(named) < len(columns):  # Beside z, an x may be an alloy's composition.
        return [min(named, key=lambda name: not is_ordered(columns[name].values))]
    by_axis = {axis_of(name) or 0: name for name in reversed(named)}
    found = [by_axis[axis] for axis in sorted(by_axis)][:rank]
    if len(found) < rank:
        raise InputError(
            f"its only coordinates are {', '.join(found)}, but the problem has {rank} axes. For a "
            f"{len(found)}D problem, set dimensions to {len(found)}"
        )
    return found


def layers(thicknesses: Real, values: NDArray) -> tuple[Real, NDArray]:
    """Return two rows for each layer of a stack that begins at 0."""
    if thicknesses.min() <= 0:
        raise InputError(f"its thicknesses must be positive, not {thicknesses.min():g}")
    return np.repeat(np.r_[0, np.cumsum(thicknesses)], 2)[1:-1], np.repeat(values, 2)


def along_line(name: str, x: Real, values: NDArray) -> tuple[Real, NDArray]:
    """Return the rows in ascending order. A place that has two is a jump from one to the other."""
    is_in_order = direction(x) is not None
    order = np.arange(len(x))[:: 1 if x[0] < x[-1] else -1] if is_in_order else x.argsort()
    x, values = x[order], values[order]
    starts = np.flatnonzero(np.diff(x, prepend=-np.inf))
    if len(starts) < 2:
        raise InputError(f"it must have rows at two or more values of {name}")
    places, ends = x[starts], np.r_[starts[1:], len(x)] - 1
    owners = np.repeat(np.arange(len(starts)), ends - starts + 1)
    # Of three rows at one place, the middle one may repeat either of the others.
    others = np.flatnonzero(values != values[starts][owners])
    sides = np.c_[values[starts], values[starts]]
    sides[owners[others], 1] = values[others]
    if len(many := np.flatnonzero((values[:, None] != sides[owners]).all(axis=1))):
        raise InputError(
            f"it has over two values at {name} = {x[many[0]]:g}. If its rows are the points of "
            "a plane, set dimensions to 2"
        )
    if not is_in_order:
        settle_sides(name, places, sides)
    # A place that is given twice with one value may be a kink, unless the whole table is doubled.
    is_double = ends > starts
    if is_double.all():
        is_double = sides[:, 0] != sides[:, 1]
    kept = np.c_[np.ones_like(is_double), is_double]
    return np.c_[places, places][kept], sides[kept]


def settle_sides(name: str, places: Real, sides: NDArray) -> None:
    """Put first the value of each jump that goes on from the row before, or refuse to guess."""
    for j in np.flatnonzero(sides[:, 0] != sides[:, 1]):
        gaps = abs(sides[j] - sides[j - 1, 1])
        if j == 0 or gaps.max() < CLEARLY_NEARER * gaps.min():
            raise InputError(
                f"it has two values at {name} = {places[j]:g}, and as its rows are out of order, "
                "nothing says which lies on which side. Sort the rows, and keep only one curve"
            )
        sides[j] = sides[j, gaps.argsort()]


def on_grid(points: Sequence[Real], values: NDArray) -> tuple[list[Real], NDArray] | None:
    """Return the axes and the values on them, if the points fill a grid."""
    axes, indices = zip(*map(grid_lines, points), strict=True)
    shape = tuple(map(len, axes))
    if np.prod(shape, dtype=float) > len(values) or min(shape) < 2:
        return None
    grid = np.full(shape, np.nan, values.dtype)
    grid[indices] = values
    if np.isnan(grid).any():
        return None
    return ([*axes], grid) if (grid[indices] == values).all() else with_jumps(points, values)


def grid_lines(x: Real) -> tuple[Real, NDArray]:
    """Return the distinct values of a coordinate, and each row's index among them."""
    ordered = np.sort(x)
    lines = ordered[np.diff(ordered, prepend=-np.inf) > SAME_PLACE * np.ptp(x)]
    return lines, lines.searchsorted(x, "right") - 1


def with_jumps(points: Sequence[Real], values: NDArray) -> tuple[list[Real], NDArray] | None:
    """Return a plane's grid that has some lines twice, if its rows go through it in order."""
    for length in (n for n in range(2, len(values)) if not len(values) % n and len(points) == 2):
        meshes = [each.reshape(-1, length) for each in (*points, values)]
        for x, y, grid in (meshes, [mesh.T for mesh in meshes]):
            if (direction(x), direction(y)) == (0, 1):
                steps = [slice(None, None, 1 if z[0, 0] < z[-1, -1] else -1) for z in (x, y)]
                return [x[steps[0], 0], y[0, steps[1]]], grid[tuple(steps)]
    return None
