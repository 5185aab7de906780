"""A matrix's product with the whole field along one axis, where a split run spends its time."""

import math
from typing import Annotated

import numpy as np
from llvmlite import binding

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.arrays import WIDTH, ComplexMatrix, aligned, padded
from schrodinger_tbc.compiled.jit import inline, kernel
from schrodinger_tbc.methods.propagation.tiles import STRIP, tiled_sweep

SMALL_PRODUCT = 1e6
"""Up to this many terms, OpenBLAS multiplies without first copying the matrices, given AVX-512."""
BLAS_COPIES = not binding.get_host_cpu_features().get("avx512f", False)
MOST_TILED_ROWS = 160
"""Without AVX-512, `tiled_sweep` is the faster up to about this size, as it copies nothing."""
NARROW, MEDIUM, WIDE = 32, 120, 512
"""Numbers of columns to multiply at once."""


def three_planes(blocks: Complex) -> Real:
    """Each block's transpose as its real part, its imaginary part and their sum.

    Folding and unfolding would double a field, so two blocks carry a half each. Rows are padded.
    """
    parts = np.stack([blocks.real, blocks.imag, blocks.real + blocks.imag], axis=1)
    transposes = padded(parts.swapaxes(2, 3))
    return np.divide(transposes, len(blocks), out=aligned(*transposes.shape))


def sweep(field: Complex, matrix: Real, result: Complex) -> None:
    """result = (P · field)ᵀ, for P from `three_planes`. One sweep an axis restores their order."""
    tiled = BLAS_COPIES and WIDTH <= matrix.shape[2] <= MOST_TILED_ROWS and len(result) >= STRIP
    (tiled_sweep if tiled else blas_sweep)(field, matrix, result)


@inline
def put(planes: Real, i: int, j: int, z: complex) -> None:
    planes[0, i, j], planes[1, i, j], planes[2, i, j] = z.real, z.imag, z.real + z.imag


@inline
def product(planes: Real, j: int, i: int) -> complex:
    """(a + ib)(c + id) from the three products ac, bd and (a + b)(c + d)."""
    ac, bd, both = planes[0, j, i], planes[1, j, i], planes[2, j, i]
    return complex(ac - bd, both - ac - bd)


@kernel
def blas_sweep(field: ComplexMatrix, matrix: Annotated[Real, 4], result: ComplexMatrix) -> None:
    (size, count), (blocks, _, rows, stride) = field.shape, matrix.shape
    widest = min(int(SMALL_PRODUCT / (rows * stride)), MEDIUM)
    chunks = math.ceil(count / (widest if widest >= NARROW else WIDE))
    width = math.ceil(count / chunks)
    folded, products = np.empty((blocks, 3, rows, width)), np.empty((blocks, 3, width, stride))
    for first in range(0, count, width):
        start = min(first, count - width)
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
