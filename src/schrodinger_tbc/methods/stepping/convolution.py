"""A convolution whose terms arrive one at a time, in O(n log² n) work and O(n) memory."""

from typing import NamedTuple, Self

import numpy as np
from scipy import fft

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.arrays import ComplexMatrix, ComplexVector, RealVector
from schrodinger_tbc.compiled.jit import kernel
from schrodinger_tbc.compiled.lanes import columns, load, store, zero

NEAR = 64
"""Terms within one aligned window of this length are summed directly."""
CHUNK = 2**14
"""Entries to transform at once, to stay in cache."""
TILE = 16
"""Rows and columns that are transposed together, so that whole cache lines are used."""


class Convolution(NamedTuple):
    """y_m = Σ_{s<m} (a_{m−s} + mix · b_{m−s}) x_s, for real sequences a, b and a vector mix.

    When the count of terms is an odd multiple of B, a power of two, one FFT sends the last B
    terms to the next B sums. Each pair (s, m) is met exactly once.
    """

    a: RealVector
    b: RealVector
    mix: ComplexVector
    rows: ComplexMatrix
    """x up to the newest term, and after it what is known so far of y.

    The longest FFT is the last to need its terms, so its sums take their rows.
    """

    @classmethod
    def empty(cls, a: Real, b: Real, mix: Complex) -> Self:
        longest = max(2 ** (len(a) - 1).bit_length() // 2, NEAR)
        # np.zeros would map each page twice: once when a sum reads it, and again when it writes.
        return cls(a, b, mix, np.full((longest, len(mix)), 0j))

    def push(self, index: int, term: Complex, result: Complex) -> None:
        """Take x at this index, and write the next y to `result`."""
        if (count := index + 1) % NEAR == 0:
            stop, length = index % len(self.rows) + 1, count & -count
            self.rows[stop - 1] = term
            self.send_ahead(
                self.rows[stop - length : stop], self.rows[count % len(self.rows) :][:length]
            )
        finish_sum(self, count, term, result)

    def send_ahead(self, past: Complex, ahead: Complex) -> None:
        """A few columns at a time, laid out as rows so that each transform is contiguous."""
        length = len(past)
        a, b = (fft.fft(w[: 2 * length], 2 * length) for w in (self.a, self.b))
        width = max(CHUNK // (2 * length), TILE)
        for first in range(0, len(self.mix), width):
            part = slice(first, first + width)
            spectra = fft.fft(as_rows(past, first, width), overwrite_x=True)
            if length == len(self.rows):
                ahead[:, part] = 0
            apply_weights(spectra, a, b, self.mix[part])
            add_second_halves(fft.ifft(spectra, overwrite_x=True), ahead, first)


@kernel
def as_rows(past: ComplexMatrix, first: int, width: int) -> ComplexMatrix:
    """Some columns, each followed by as many zeros."""
    rows = np.zeros((min(width, past.shape[1] - first), 2 * len(past)), np.complex128)
    for tile in range(0, len(past), TILE):
        for j in range(len(rows)):
            for s in range(tile, tile + TILE):
                rows[j, s] = past[s, first + j]
    return rows


@kernel
def apply_weights(
    spectra: ComplexMatrix, a: ComplexVector, b: ComplexVector, mix: ComplexVector
) -> None:
    for j in range(len(mix)):
        for k in columns(0, len(a)):
            store(spectra, (j, k), (load(a, k) + mix[j] * load(b, k)) * load(spectra, (j, k)))


@kernel
def add_second_halves(sums: ComplexMatrix, ahead: ComplexMatrix, first: int) -> None:
    for tile in range(0, len(ahead), TILE):
        for j in range(len(sums)):
            for m in range(tile, min(tile + TILE, len(ahead))):
                ahead[m, first + j] += sums[j, sums.shape[1] // 2 + m]


@kernel
def finish_sum(convolution: Convolution, m: int, term: ComplexVector, y: ComplexVector) -> None:
    """Take x_{m−1}. Then y_m is what was sent ahead, plus the terms of the present window."""
    a, b, mix, rows = convolution
    row, known = m % len(rows), m % NEAR
    for j in columns(0, len(mix)):
        if known:
            store(rows, (row - 1, j), load(term, j))
        plain, mixed = load(rows, (row, j)), zero()
        for lag in range(1, known + 1):
            x = load(rows, (row - lag, j))
            plain += a[lag] * x
            mixed += b[lag] * x
        store(y, j, plain + load(mix, j) * mixed)
