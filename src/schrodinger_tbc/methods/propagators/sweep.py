"""A matrix's product with the whole field along one axis, where a split run spends its time.

It multiplies in tiles of its own. For matrices of this size, BLAS spends as long on copying them.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.arrays import WIDTH, ComplexMatrix, aligned, padded
from schrodinger_tbc.compiled.jit import inline, kernel
from schrodinger_tbc.compiled.lanes import columns, flip, load, real_and_imag, store
from schrodinger_tbc.compiled.prefetch import prefetch
from schrodinger_tbc.methods.discretisation.generator import apply

TILE = 6
"""So many sums of `Lanes` fill twelve of AVX2's sixteen registers."""
STRIP = 24
"""The columns of the field that are taken at once: whole tiles, and whole `Lanes`."""


class Sweep:
    """result = (P · field)ᵀ, for P given by its blocks. One sweep an axis restores their order."""

    def __init__(self, blocks: Complex, state_size: int) -> None:
        count, rows, _ = blocks.shape
        self.is_tiled = rows >= WIDTH and state_size >= STRIP * count * rows
        self.matrix: NDArray = panels(blocks) if self.is_tiled else blocks

    def __call__(self, field: Complex, result: Complex) -> None:
        if self.is_tiled:
            tiled_sweep(field, self.matrix, result)
        else:
            result[...] = apply(self.matrix, field).T


def panels(blocks: Complex) -> Real:
    """Each block's transpose as its real part, its imaginary part and their sum.

    A tile reads WIDTH columns from top to bottom, so they are stored together, on (block, part,
    panel, row, column). Folding and unfolding would double a field, so each block carries a half.
    """
    parts = np.stack([blocks.real, blocks.imag, blocks.real + blocks.imag], axis=1)
    transposes = padded(parts.swapaxes(2, 3))
    split = transposes.reshape(*transposes.shape[:3], -1, WIDTH).swapaxes(2, 3)
    return np.divide(split, len(blocks), out=aligned(*split.shape))


@inline
def fold(field: Complex, start: int, planes: Real) -> None:
    """A strip, or its even and odd halves, as the planes a, b and a + b of each a + ib."""
    blocks, _, rows, _ = planes.shape
    for i in range(rows):
        for j in columns(0, STRIP):
            own, mirror = load(field, (i, start + j)), load(field, (len(field) - 1 - i, start + j))
            for block in range(blocks):
                half = own - mirror if block else own + mirror
                a, b = real_and_imag(half if blocks == 2 else own)
                for plane, part in enumerate((a, b, a + b)):
                    store(planes, (block, plane, i, j), part)


@inline
def multiply_tile(left: Real, right: Real, result: Real, j: int, i: int) -> None:
    """result[j, i] = Σ_k left[k, j] · right[k], for TILE rows from j and `Lanes` from i."""
    x, y = left[0, j:], load(right, (0, 0))
    s0, s1, s2, s3, s4, s5 = x[0] * y, x[1] * y, x[2] * y, x[3] * y, x[4] * y, x[5] * y
    for k in range(1, len(right)):
        x, y = left[k, j:], load(right, (k, 0))
        s0, s1, s2 = s0 + x[0] * y, s1 + x[1] * y, s2 + x[2] * y
        s3, s4, s5 = s3 + x[3] * y, s4 + x[4] * y, s5 + x[5] * y
    for offset, total in enumerate((s0, s1, s2, s3, s4, s5)):
        store(result, (j + offset, i), total)


@inline
def complex_product(planes: Real, j: int, i: int) -> complex:
    """(a + ib)(c + id) from the three products ac, bd and (a + b)(c + d)."""
    ac, bd, both = load(planes, (0, j, i)), load(planes, (1, j, i)), load(planes, (2, j, i))
    return ac - bd + 1j * (both - ac - bd)


@inline
def unfold(products: Real, rows: int, result: Complex) -> None:
    """The lower half of a row is even + odd, and the upper is even − odd, backwards."""
    for j in range(STRIP):
        for first in range(0, rows, WIDTH):
            i = min(first, rows - WIDTH)
            if len(products) == 1:
                store(result, (j, i), complex_product(products[0], j, i))
            else:
                even, odd = complex_product(products[0], j, i), complex_product(products[1], j, i)
                store(result, (j, i), even + odd)
                store(result, (j, 2 * rows - WIDTH - i), flip(even - odd))


@kernel
def tiled_sweep(field: ComplexMatrix, matrix: Annotated[Real, 5], result: ComplexMatrix) -> None:
    """For blocks of at least WIDTH rows, and a field of at least STRIP columns.

    A 3D field outgrows the cache. So each tile asks for one row of the next strip, and as much of
    this strip's result. Larger requests would stall the products.
    """
    (size, count), (blocks, _, panel_count, rows, _) = field.shape, matrix.shape
    stride = panel_count * WIDTH
    folded, products = np.empty((blocks, 3, rows, STRIP)), np.empty((blocks, 3, STRIP, stride))
    for first in range(0, count, STRIP):
        start, fetched = min(first, count - STRIP), 0
        fold(field, start, folded)
        for at in np.ndindex(blocks, 3):
            left, right, product = folded[at], matrix[at], products[at]
            for i in columns(0, stride):
                for j in range(0, STRIP, TILE):
                    if fetched < size:
                        prefetch(field, fetched * count + start + STRIP, STRIP)
                        prefetch(result, start * size + fetched * STRIP, STRIP)
                        fetched += 1
                    multiply_tile(left, right[i // WIDTH], product, j, i)
        unfold(products, rows, result[start:])
