"""HF-CQ: the high-frequency boundary, with both fractional operators by convolution quadrature."""

import numpy as np

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.methods.stepping.boundary import Boundary, Discretisation
from schrodinger_tbc.methods.stepping.convolution import RunningConvolution
from schrodinger_tbc.methods.stepping.high_frequency import CORNER, tangential
from schrodinger_tbc.methods.stepping.quadrature import half_order_weights
from schrodinger_tbc.space.grid import Block


class HighFrequencyConvolution(Boundary):
    corner = CORNER

    def __init__(self, block: Block, time: Discretisation, trace: Complex) -> None:
        weights = np.array(
            [time.rho ** (s / 2) * half_order_weights(time.scheme, s, time.nt) for s in (1, -1)]
        )
        along = tangential(block)
        self.impedance = weights[0, 0] + along * weights[1, 0]
        self.history = -self.impedance * trace
        self.convolution = RunningConvolution(weights, along)
        self.started = False

    def record(self, trace: Complex) -> None:
        if self.started:
            self.convolution.push(trace, self.history)
        else:  # The trace at t = 0 counts as zero.
            self.history[:], self.started = 0, True
