"""Which named arrays are the coordinates of some values, and which way round the values lie."""

import re
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import InputError, warn
from schrodinger_tbc.inputs.named import Array, Arrays, short

STANDARD = ("x1", "x2", "x3"), ("x", "y", "z")
ROUND = "r", "z"
AXIS_NAME = re.compile(
    r"(?:(?:grid|coords?|pos|axis)_?)?(x[123]|[xyz])(?:\1|[vsicg]|vec|grid|axis|coords?|pos|_\w+)?"
)
EXTENT_NAME = re.compile(r"d(x[123]|[xyz])|(x[123]|[xyz])_?(min|max)|l[xyz]|domain|extent")


class AmbiguityError(InputError):
    """Coordinates that have more than one reading, or none."""


class Coordinate(NamedTuple):
    name: str
    points: NDArray
    position: int | None
    """The axis of the values that it lies along, if that is known."""


def axis_of(name: str) -> int | None:
    """The axis that a name stands for: 0 for x1, x, xv, X and so on."""
    match = AXIS_NAME.fullmatch(short(name))
    return match and next(names.index(match[1]) for names in STANDARD if match[1] in names)


def direction(values: NDArray, strictly: bool = False) -> int | None:
    """Return the one axis along which real values ascend or descend, and are constant on the rest.

    Unless `strictly`, a value may stand twice in a row, as a coordinate does at a jump.
    """
    if values.dtype.kind not in "iuf" or not values.ndim or not values.size:
        return None
    for axis in range(values.ndim):
        lines = np.moveaxis(values, axis, 0).reshape(values.shape[axis], -1)
        with np.errstate(invalid="ignore"):  # A potential may be inf.
            steps = np.diff(lines[:, 0].astype(float))
        if not (strictly or ((steps[1:] == 0) & (steps[:-1] == 0)).any()):
            steps = steps[steps != 0]
        is_ordered = len(steps) and ((steps > 0).all() or (steps < 0).all())
        if is_ordered and np.ptp(lines, axis=1).max() <= 1e-6 * abs(steps).min():
            return axis
    return None


def candidates(arrays: Arrays, data: Array) -> list[Coordinate]:
    """All that could be a coordinate: by its name, by its marking, or by its values."""
    found, shape = [], data.values.shape
    for name, (values, dims, is_coordinate, *_) in arrays.items():
        if values.dtype.kind not in "iuf" or (
            dims and data.dims and not set(dims) <= set(data.dims)
        ):
            continue
        is_named = axis_of(name) is not None
        along = direction(values, strictly=not (is_named or is_coordinate))
        if values.ndim > 1 and along is not None:
            points = np.moveaxis(values, along, 0).reshape(values.shape[along], -1)[:, 0]
        elif values.ndim == 1 and (
            is_named or is_coordinate or (along == 0 and len(values) in shape)
        ):
            points, along = values, 0
        elif values.ndim > 1 and (is_coordinate or any(short(name) in names for names in STANDARD)):
            raise AmbiguityError(
                f"its coordinate {name} changes along more than one axis, or is not in order"
            )
        else:
            continue
        position = along if values.shape == shape else None
        if dims and data.dims:
            position = data.dims.index(dims[along])
        found.append(Coordinate(name, points, position))
    return found


def choose(found: list[Coordinate], rank: int) -> tuple[list[Coordinate], bool]:
    """One coordinate for each axis, x1 first, and whether they have the standard names."""
    for names in (*STANDARD, ROUND):
        if set(names[:rank]) <= {short(c.name) for c in found} and rank <= len(names):
            claimants = ([c for c in found if short(c.name) == name] for name in names[:rank])
            return [agreed(each, found) for each in claimants], True
    named = sorted({axis for c in found if (axis := axis_of(c.name)) is not None})
    if len(named) == rank:
        claimants = ([c for c in found if axis_of(c.name) == axis] for axis in named)
        return [agreed(each, found) for each in claimants], False
    if rank == len(found) == 1:
        return found, False
    wanted = [" and ".join(", ".join(names[:rank]).rsplit(", ", 1)) for names in STANDARD]
    raise AmbiguityError(
        f"its coordinates seem to be {', '.join(c.name for c in found)}. They must be {wanted[0]}, "
        f"or {wanted[1]}"
    )


def agreed(claimants: list[Coordinate], found: list[Coordinate]) -> Coordinate:
    """The one coordinate that they all are. A mesh of the same points says where it lies."""
    first = claimants[0]
    same = [
        c
        for c in found
        if (c.points.shape, axis_of(c.name)) == (first.points.shape, axis_of(first.name))
        and np.allclose(c.points, first.points, 0, 1e-6 * np.ptp(first.points), equal_nan=True)
    ]
    if not {c.name for c in claimants} <= {c.name for c in same}:
        raise AmbiguityError(
            f"{' and '.join(c.name for c in claimants)} differ, and each could be the same "
            "coordinate"
        )
    return next((c for c in same if c.position is not None), first)


def orient(arrays: Arrays, data: Array) -> tuple[NDArray, dict[str, Real]]:
    """The values with axis x1 first, and by name their ascending coordinates if there are any."""
    values = data.values
    if not (found := candidates(arrays, data)):
        return bare(data), {}
    chosen, is_standard = choose(found, values.ndim)
    names = ", ".join(c.name for c in chosen)
    orders = [
        order
        for order in permutations(range(values.ndim))
        if all(
            c.position in (None, p) and len(c.points) == values.shape[p]
            for c, p in zip(chosen, order, strict=True)
        )
    ]
    if not orders:
        counts = ", ".join(f"{len(c.points)} {c.name} values" for c in chosen)
        raise (InputError if is_standard else AmbiguityError)(
            f"its shape {values.shape} does not match {counts}"
        )
    values = values.transpose(orders[0])
    if any(
        not np.array_equal(values, data.values.transpose(order), equal_nan=True)
        for order in orders[1:]
    ):
        if not is_standard:
            raise AmbiguityError(
                f"its vectors {names} do not say which index is which. Save them as meshes"
            )
        warn(
            f"the vectors {names} do not say which index is which, so index {orders[0][0] + 1} is "
            f"taken for {chosen[0].name}, as `ndgrid` has it. An array from `meshgrid` is then "
            "transposed. Save the coordinates as meshes to settle it"
        )
    axes = {}
    for axis, coordinate in enumerate(chosen):
        x = coordinate.points.astype(float)
        if direction(x) is None or not np.isfinite(x).all():
            raise InputError(f"its {coordinate.name} values must be finite, and ascend or descend")
        axes[coordinate.name] = x if x[0] < x[-1] else x[::-1]
        values = values if x[0] < x[-1] else np.flip(values, axis)
    return values, axes


def bare(data: Array) -> NDArray:
    """With axis x1 first, if the dimensions' names say which that is."""
    axes = [axis for dim in data.dims or () if (axis := axis_of(dim)) is not None]
    is_settled = len(set(axes)) == data.values.ndim
    return data.values.transpose(np.argsort(axes)) if is_settled else data.values


def extent_hints(arrays: Arrays) -> list[str]:
    """Names such as dx and xmax, which speak of the domain without being coordinates."""
    return [name for name in arrays if EXTENT_NAME.fullmatch(short(name))]
