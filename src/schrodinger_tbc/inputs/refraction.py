"""A refractive index from the arrays that optics has in its place."""

import re

import numpy as np

from schrodinger_tbc.errors import InputError
from schrodinger_tbc.inputs.named import Array, Arrays, short
from schrodinger_tbc.inputs.selection import NAMES, combine, joined

PERMITTIVITY = r"(eps|epsilon|ε|(relative_)?permittivity|dielectric_(constant|function))_?r?"
EXTINCTION = r"k|kappa|κ|extinction(_coefficient)?"
DIFFERENCE = r"(d|delta|δ)_?n"
PERMITTIVITY_PARTS = {"1": "2", "'": "''", "′": "′′"}
"""The marks of its real part and of its imaginary one, beside those that any array may have."""


def with_index(arrays: Arrays) -> Arrays:
    """Return the arrays with n + ik in place of n and k, or with √ε in place of a permittivity.

    The result is named n, and its parts are left out.
    """

    def named(pattern: str) -> str | None:
        found = (k for k, a in arrays.items() if re.fullmatch(pattern, short(a.name or k)))
        return next((key for key in found if arrays[key].values.ndim), None)

    arrays = joined(arrays)
    for real, imaginary in PERMITTIVITY_PARTS.items():
        first, second = named(PERMITTIVITY + real), named(PERMITTIVITY + imaginary)
        if first and second:
            arrays["eps"] = combine(first, arrays.pop(first), second, arrays.pop(second))
    n, k = named(NAMES["index"]), named(EXTINCTION)
    if n is not None:
        if k and n and not np.iscomplexobj(arrays[n].values):
            is_beside = arrays[k].values.size == arrays[n].values.size
            arrays[n] = combine(n, arrays[n], k, arrays.pop(k)) if is_beside else arrays[n]
    elif (eps := named(PERMITTIVITY + "1?")) is not None:
        arrays[eps and "n"] = root(arrays.pop(eps))
    elif difference := named(DIFFERENCE):
        raise InputError(f"{difference} is a difference of indices. Add the cladding's index to it")
    return arrays


def root(permittivity: Array) -> Array:
    """Adding 0j turns −0 into 0, so that a metal's root is +i."""
    n = np.sqrt(permittivity.values + 0j)
    return permittivity._replace(values=n if n.imag.any() else n.real, name="")
