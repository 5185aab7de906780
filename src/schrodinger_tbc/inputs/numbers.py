"""The check that every value of a field or a potential passes."""

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.errors import InputError
from schrodinger_tbc.problems.edges import HARD_WALL, INFINITE

MIN_SAMPLES = 4
"""On each axis of a grid. Only a table of rows may have fewer."""
MEDIA = "potential", "index"
"""The settings that may change in time, and may have hard walls."""


def several_components(count: int) -> str:
    return (
        f"has {count} components, but a field and a potential have only one. Coupled components, "
        "such as those of a spin or a polarisation, cannot be stated"
    )


def as_numbers(values: NDArray) -> NDArray:
    """As plain doubles, which are complex only if they were. Missing values are NaN."""
    if values.dtype.kind not in "biufc":
        raise InputError(f"must hold numbers, not values of type {values.dtype}")
    kind = complex if values.dtype.kind == "c" else float
    values = values.astype(kind, copy=False)
    return np.asarray(values.filled(np.nan) if isinstance(values, np.ma.MaskedArray) else values)


def with_walls(values: NDArray, setting: str) -> NDArray:
    """In a potential, +inf is a hard wall."""
    if setting not in MEDIA or not (is_wall := values.real > INFINITE).any():
        return values
    return np.where(is_wall, HARD_WALL, values)


def count_of_failures(values: NDArray) -> str:
    bad = np.count_nonzero(~np.isfinite(values))
    return f"has NaN, infinite or missing values: {bad} of {values.size}"


def finite_numbers(values: NDArray, setting: str = "") -> NDArray:
    if not np.isfinite(values := with_walls(as_numbers(values), setting)).all():
        raise InputError(count_of_failures(values))
    return values
