"""L² norms of a block, which in the modal basis are plain sums of squares."""

from typing import Any

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.compiled.arrays import Split, SplitStack
from schrodinger_tbc.compiled.jit import inline, kernel
from schrodinger_tbc.compiled.lanes import columns, load, squares, store, total, zero

GROUP = 4
"""Separable terms taken in one pass. A fixed count lets the compiler unroll them."""


@inline
def row_factors(left: Split, first: int, i: int) -> tuple[complex, complex, complex, complex]:
    """Entry i of a group's left factors. As numbers, they stay in registers along the row."""
    return (
        complex(left[first, 0, i], left[first, 1, i]),
        complex(left[first + 1, 0, i], left[first + 1, 1, i]),
        complex(left[first + 2, 0, i], left[first + 2, 1, i]),
        complex(left[first + 3, 0, i], left[first + 3, 1, i]),
    )


@inline
def less_group(value: Any, factors: tuple[complex, ...], right: Split, first: int, j: int) -> Any:
    """Some entries of U − Σ_p left_p right_pᵀ, for the group of terms that starts at `first`."""
    for p in range(GROUP):
        value -= factors[p] * load(right, (first + p, j))
    return value


@inline
def summed(squared: Any) -> float:
    return total(squared).real + total(squared).imag


@kernel
def squared_norms(field: Split, left: Split, right: Split) -> tuple[float, float]:
    """‖U‖² and ‖U − Σ_p left_p right_pᵀ‖², for a number of terms that GROUP divides."""
    energy = misfit = zero()
    every, rest = columns(0, field.shape[2]), np.empty_like(field[0])
    for i in range(len(field)):
        for j in every:
            store(rest, j, load(field, (i, j)))
            energy += squares(load(rest, j))
        for first in range(0, len(left), GROUP):
            factors = row_factors(left, first, i)
            for j in every:
                store(rest, j, less_group(load(rest, j), factors, right, first, j))
        for j in every:
            misfit += squares(load(rest, j))
    return summed(energy), summed(misfit)


@inline
def inner(factors: Split, p: int, q: int) -> complex:
    """Σ_j conj(f_pj) f_qj."""
    value, real, imaginary = zero(), factors[p, 0], factors[p, 1]
    for j in columns(0, len(real)):
        other = load(factors, (q, j))
        value += load(real, j) * other - 1j * (load(imaginary, j) * other)
    return total(value)


@kernel
def separable_squared_norms(
    even1: SplitStack, odd1: SplitStack, even2: SplitStack, odd2: SplitStack
) -> Real:
    """‖Σ_p left_p right_pᵀ‖² over all four blocks, for each level of factors given by parity."""
    norms = np.zeros(len(even1))
    for level in range(len(norms)):
        for p in range(even1.shape[1]):
            for q in range(p + 1):
                first = inner(even1[level], p, q) + inner(odd1[level], p, q)
                second = inner(even2[level], p, q) + inner(odd2[level], p, q)
                norms[level] += (1 if p == q else 2) * (first * second).real
    return norms
