"""A convolution whose terms arrive one at a time, in O(n log² n) work and O(n) memory."""

import numpy as np
from scipy import fft

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.arrays import WIDTH
from schrodinger_tbc.compiled.jit import C1, C2, INTEGER, R2, kernel
from schrodinger_tbc.compiled.lanes import columns, load, store, zero

NEAR = 64
"""Terms within one aligned window of this length are summed directly."""
CHUNK = 2**15
"""Entries to transform at once, to stay in cache."""


class RunningConvolution:
    """y_m = Σ_{s<m} (a_{m−s} + mix · b_{m−s}) x_s, for real sequences a, b and a vector mix.

    When the count of terms is an odd multiple of B, a power of two, one FFT sends the last B
    terms to the next B sums. Each pair (s, m) is met exactly once.
    """

    def __init__(self, weights: Real, mix: Complex) -> None:
        self.weights, self.mix = weights, mix
        # Rows before `count` hold x, and the rest hold what is known so far of y.
        self.rows = np.zeros((weights.shape[1], len(mix)), complex)
        self.count = 0

    def push(self, term: Complex, result: Complex) -> None:
        """Take x_m and write y_{m+1} to `result`."""
        self.rows[self.count] = term
        self.count += 1
        if self.count % NEAR == 0:
            self.send_ahead(self.count & -self.count)
        finish_sum(self.rows, self.count, self.weights, self.mix, result)

    def send_ahead(self, length: int) -> None:
        past = self.rows[self.count - length : self.count]
        ahead = self.rows[self.count : self.count + length]
        a, b = fft.fft(self.weights[:, : 2 * length], 2 * length)
        width = max(CHUNK // (2 * length), WIDTH)
        for first in range(0, len(self.mix), width):
            part = slice(first, first + width)
            spectrum = fft.fft(past[:, part], 2 * length, axis=0)
            apply_weights(spectrum, a, b, self.mix[part])
            sums = fft.ifft(spectrum, axis=0, overwrite_x=True)
            ahead[:, part] += sums[length : length + len(ahead)]


@kernel(C2, C1, C1, C1)
def apply_weights(spectrum: Complex, a: Complex, b: Complex, mix: Complex) -> None:
    for k in range(len(spectrum)):
        for j in columns(0, len(mix)):
            store(spectrum, (k, j), (a[k] + b[k] * load(mix, j)) * load(spectrum, (k, j)))


@kernel(C2, INTEGER, R2, C1, C1)
def finish_sum(rows: Complex, count: int, weights: Real, mix: Complex, result: Complex) -> None:
    """y_count: what the FFTs sent ahead, plus the terms of the present window."""
    for j in columns(0, len(mix)):
        plain, mixed = load(rows, (count, j)), zero()
        for s in range(count - count % NEAR, count):
            term = load(rows, (s, j))
            plain += weights[0, count - s] * term
            mixed += weights[1, count - s] * term
        store(result, j, plain + load(mix, j) * mixed)
