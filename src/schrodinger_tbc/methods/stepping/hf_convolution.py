"""HF-CQ: the high-frequency boundary, with both fractional operators by convolution quadrature."""

import numpy as np

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.compiled.arrays import ComplexVector
from schrodinger_tbc.compiled.jit import kernel
from schrodinger_tbc.methods.stepping.boundary import Boundary
from schrodinger_tbc.methods.stepping.convolution import Convolution, finish_sum
from schrodinger_tbc.methods.stepping.discretisation import Discretisation
from schrodinger_tbc.methods.stepping.high_frequency import CORNER, tangential
from schrodinger_tbc.methods.stepping.interior import Batch, Interior, advance
from schrodinger_tbc.methods.stepping.quadrature import half_order_weights
from schrodinger_tbc.space.grid import Block


class HighFrequencyConvolution(Boundary):
    corner = CORNER

    def __init__(self, block: Block, time: Discretisation, trace: Complex) -> None:
        half, minus_half = (
            time.rho ** (s / 2) * half_order_weights(time.scheme, s, time.nt) for s in (1, -1)
        )
        along = tangential(block)
        self.impedance = half[0] + along * minus_half[0]
        self.history = -self.impedance * trace
        self.convolution = Convolution.empty(half, minus_half, along)

    def record(self, trace: Complex, level: int) -> None:
        # The trace at t = 0 counts as zero.
        self.convolution.push(level, trace if level else np.zeros_like(trace), self.history)

    def march(self, interior: Interior, batch: Batch) -> None:
        self.record(interior.trace, batch.start - 1)
        march(self.convolution, self.history, interior, batch)


@kernel
def march(
    convolution: Convolution, history: ComplexVector, interior: Interior, batch: Batch
) -> None:
    """The first level's history is known. No batch crosses a window of the convolution."""
    advance(interior, history, batch, batch.start)
    for level in range(batch.start + 1, batch.stop):
        finish_sum(convolution, level, interior.trace, history)
        advance(interior, history, batch, level)
