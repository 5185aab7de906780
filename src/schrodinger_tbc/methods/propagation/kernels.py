"""The compiled parts of a split step."""

import math
from typing import Annotated

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.arrays import ComplexMatrix, ComplexVector, RealMatrix, RealVector
from schrodinger_tbc.compiled.jit import inline, kernel
from schrodinger_tbc.methods.approximant import OMEGA

SMALL_PRODUCT = 1e6
"""Up to this many terms, OpenBLAS multiplies without first copying the matrices."""
NARROW, MEDIUM, WIDE = 32, 128, 512
"""Numbers of columns to multiply at once."""


def three_planes(blocks: Complex) -> Real:
    """Each block's transpose as its real part, its imaginary part and their sum.

    Folding and unfolding would double a field, so two blocks carry a half each.
    """
    planes = np.stack([blocks.real, blocks.imag, blocks.real + blocks.imag], axis=1)
    return np.ascontiguousarray(planes.swapaxes(2, 3)) / len(blocks)


@inline
def put(planes: Real, i: int, j: int, z: complex) -> None:
    planes[0, i, j], planes[1, i, j], planes[2, i, j] = z.real, z.imag, z.real + z.imag


@inline
def product(planes: Real, j: int, i: int) -> complex:
    """(a + ib)(c + id) from the three products ac, bd and (a + b)(c + d)."""
    ac, bd, both = planes[0, j, i], planes[1, j, i], planes[2, j, i]
    return complex(ac - bd, both - ac - bd)


@kernel
def sweep(field: ComplexMatrix, matrix: Annotated[Real, 4], result: ComplexMatrix) -> None:
    """result = (P · field)ᵀ, for P from `three_planes`. One sweep an axis restores their order."""
    (size, columns), blocks, rows = field.shape, len(matrix), matrix.shape[2]
    widest = min(int(SMALL_PRODUCT / rows**2), MEDIUM)
    chunks = math.ceil(columns / (widest if widest >= NARROW else WIDE))
    width = math.ceil(columns / chunks)
    folded, products = np.empty((blocks, 3, rows, width)), np.empty((blocks, 3, width, rows))
    for first in range(0, columns, width):
        start = min(first, columns - width)
        for i in range(rows):
            own, mirror = field[i, start:], field[size - 1 - i, start:]
            if blocks == 2:
                even, odd = folded[0], folded[1]
                for j in range(width):
                    put(even, i, j, own[j] + mirror[j])
                    put(odd, i, j, own[j] - mirror[j])
            else:
                whole = folded[0]
                for j in range(width):
                    put(whole, i, j, own[j])
        for block in range(blocks):
            for plane in range(3):
                np.dot(folded[block, plane].T, matrix[block, plane], products[block, plane])
        even, odd = products[0], products[blocks - 1]
        for j in range(width):
            row = result[start + j]
            if blocks == 2:
                for i in range(rows):
                    row[i] = product(even, j, i) + product(odd, j, i)
                for i in range(rows):
                    # Unsigned, to skip the wrap-around test.
                    row[np.uint64(size - 1 - i)] = product(even, j, i) - product(odd, j, i)
            else:
                for i in range(rows):
                    row[i] = product(even, j, i)


@kernel
def end_flux(
    field: Annotated[Complex, 3],
    before: RealVector,
    after: RealVector,
    first: int,
    probe: RealMatrix,
) -> float:
    """Σ 2 Re(ω F T̄) over a side, where the axis is the field's middle one.

    The probe's rows give T and F from the entries from `first` on. `before` and `after` are 1 at
    the nodes of the other axes, and 0 at their pseudo-points.
    """
    total = 0j
    for a in range(len(before)):
        if before[a]:
            for b in range(len(after)):
                if after[b]:
                    trace = force = 0j
                    for k in range(probe.shape[1]):
                        trace += probe[0, k] * field[a, first + k, b]
                        force += probe[1, k] * field[a, first + k, b]
                    total += force * trace.conjugate()
    return 2 * (OMEGA * total).real


@kernel
def self_phase(field: ComplexVector, density: RealVector, angle: float) -> None:
    """Multiply by e^{−i · angle · density}."""
    for j in range(len(field)):
        phase = -angle * density[j]
        field[j] *= complex(np.cos(phase), np.sin(phase))
