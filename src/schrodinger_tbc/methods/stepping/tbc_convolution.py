"""TBC-CQ: the exact boundary by convolution quadrature, in O(nt³) work and O(nt²) memory.

Every past trace is carried along its edge to the present. The ends of those 1D problems fill the
corner array c[τ₁, τ₂]: the first edge sums its rows, and the second its columns.
"""

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.arrays import join, split
from schrodinger_tbc.methods.stepping.boundary import Boundary
from schrodinger_tbc.methods.stepping.discretisation import Discretisation
from schrodinger_tbc.methods.stepping.edge import Mix, carry, edges_of
from schrodinger_tbc.methods.stepping.quadrature import half_order_weights
from schrodinger_tbc.space.grid import Block

WINDOW = 64
"""Levels whose sums over the older corner entries are taken in one matrix product."""


class CornerSums:
    """Σ_{s<m} w_{m−s} c[q, s] for every row q < m, as m grows by one at a time."""

    def __init__(self, corner: Real, weights: Real) -> None:
        self.corner, self.weights = corner, weights

    def at(self, m: int) -> Complex:
        start = m - m % WINDOW
        if m in (1, start):
            lags = start + np.arange(WINDOW) - np.arange(start)[:, None]
            self.toeplitz = self.weights[lags]
            self.older = np.zeros((2, start + WINDOW, WINDOW))
        fresh = slice(0 if m == start else m - 1, m)
        self.older[:, fresh] = self.corner[:, fresh, :start] @ self.toeplitz
        recent = self.corner[:, :m, start:m] @ self.weights[m - start : 0 : -1].copy()
        return join(self.older[:, :m, m - start] + recent)

    def newest(self, m: int) -> complex:
        """The sum at m of row m, which the other edge wrote."""
        return complex(*self.corner[:, m, :m] @ self.weights[m:0:-1].copy())


class ExactConvolution(Boundary):
    """Row and column q stand for level q + 1."""

    def __init__(self, block: Block, time: Discretisation, trace: Complex) -> None:
        self.weights = np.sqrt(time.rho) * half_order_weights(time.scheme, 1, time.nt + WINDOW)
        self.impedance = np.full(len(trace), self.weights[0], complex)
        self.history = -self.impedance * trace
        self.scheme, self.end = time.scheme, block[1].trace
        self.edges = edges_of(block, time, self.weights[0])
        self.rows = split(np.zeros((time.nt, len(trace))))
        self.probed, self.past = np.zeros((2, 2, time.nt), complex)
        corner = np.zeros((2, time.nt, time.nt))
        self.sums = [CornerSums(view, self.weights) for view in (corner, corner.swapaxes(1, 2))]

    def record(self, trace: Complex, level: int) -> None:
        count, last, reach = level, level - 1, self.scheme.reach
        if count == 0:  # The trace at t = 0 counts as zero.
            self.history[:] = 0
            return
        self.sums[0].corner[:, last, last] = split(trace[: len(self.end)]) @ self.end
        ahead = np.array([sums.at(count) for sums in self.sums])
        past = ahead
        if self.scheme.midpoint:
            self.past[:, last] = [sums.newest(last) for sums in self.sums]
            past = (self.past[:, :count] + ahead) / 2
            self.past[:, :count] = ahead
        newest = (np.arange(count) == last).astype(float)
        mix = Mix(1 - newest, newest, self.weights[count:0:-1].copy())
        stages = carry(self.edges, self.rows[:count], self.probed, mix, trace, past, self.history)
        for sums, stage in zip(self.sums, stages, strict=True):
            ends = sums.corner[:, :count]
            ends[..., count] = reach * split(stage) - (reach - 1) * ends[..., last]
