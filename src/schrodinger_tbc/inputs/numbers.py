"""The check that every value of a field or a potential passes."""

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.errors import InputError


def finite_numbers(values: NDArray) -> NDArray:
    """As plain doubles, which are complex only if they were."""
    if values.dtype.kind not in "biufc":
        raise InputError(f"must hold numbers, not values of type {values.dtype}")
    values = np.ma.filled(
        values.astype(complex if values.dtype.kind == "c" else float, copy=False), np.nan
    )
    if not np.isfinite(values).all():
        bad = np.count_nonzero(~np.isfinite(values))
        raise InputError(f"has NaN, infinite or missing values: {bad} of {values.size}")
    return np.asarray(values)
