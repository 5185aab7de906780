"""L² norms of a block, which in the modal basis are plain sums of squares."""

from typing import Any

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.compiled.arrays import Split
from schrodinger_tbc.compiled.jit import R3, R4, inline, kernel
from schrodinger_tbc.compiled.lanes import columns, load, squares, total, zero

GROUP = 4
"""Separable terms taken in one pass. A fixed count lets the compiler unroll them."""


@inline
def less_group(value: Any, left: Split, right: Split, first: int, i: int, j: int) -> Any:
    for term in range(first, first + GROUP):
        value -= complex(left[term, 0, i], left[term, 1, i]) * load(right, (term, j))
    return value


@kernel(R3, R3, R3)
def squared_norms(field: Split, left: Split, right: Split) -> tuple[float, float]:
    """‖U‖² and ‖U − Σ_p left_p right_pᵀ‖², for a number of terms that GROUP divides."""
    energy = misfit = zero()
    for i in range(len(field)):
        for j in columns(0, field.shape[2]):
            value = load(field, (i, j))
            energy += squares(value)
            if len(left) == GROUP:  # The usual count, whose `left` then stays in registers.
                value = less_group(value, left, right, 0, i, j)
            else:
                for first in range(0, len(left), GROUP):
                    value = less_group(value, left, right, first, i, j)
            misfit += squares(value)
    return total(energy).real + total(energy).imag, total(misfit).real + total(misfit).imag


@inline
def inner(factors: Split, p: int, q: int) -> complex:
    value = 0j
    for j in range(factors.shape[2]):
        value += complex(factors[p, 0, j], -factors[p, 1, j]) * complex(
            factors[q, 0, j], factors[q, 1, j]
        )
    return value


@kernel(R4, R4, R4, R4)
def separable_squared_norms(even1: Split, odd1: Split, even2: Split, odd2: Split) -> Real:
    """‖Σ_p left_p right_pᵀ‖² over all four blocks, for each level of factors given by parity."""
    norms = np.zeros(len(even1))
    for level in range(len(norms)):
        for p in range(even1.shape[1]):
            for q in range(p + 1):
                first = inner(even1[level], p, q) + inner(odd1[level], p, q)
                second = inner(even2[level], p, q) + inner(odd2[level], p, q)
                norms[level] += (1 if p == q else 2) * (first * second).real
    return norms
