"""HF-CP: the high-frequency boundary, with both fractional operators by Padé."""

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.arrays import Split, join, split
from schrodinger_tbc.compiled.jit import C1, R2, R3, kernel
from schrodinger_tbc.compiled.lanes import columns, load, store, zero
from schrodinger_tbc.methods.stepping.boundary import Boundary, Discretisation
from schrodinger_tbc.methods.stepping.filters import pole_filters
from schrodinger_tbc.methods.stepping.high_frequency import CORNER, tangential
from schrodinger_tbc.space.grid import Block


class HighFrequencyPade(Boundary):
    corner = CORNER

    def __init__(self, block: Block, time: Discretisation, trace: Complex) -> None:
        poles, weights = time.pade.both_orders()
        filters = pole_filters(poles, time.scheme, time.rho)
        gain, along = filters[0], tangential(block)
        half, minus_half = weights @ gain
        self.impedance = time.pade.constant + half + along * minus_half
        self.history = (time.pade.constant - self.impedance) * trace
        psi = split(-np.outer(gain, trace))  # φ starts from zero.
        self.state = self.history, psi, split(np.zeros_like(join(psi))), filters, weights, along

    def record(self, trace: Complex) -> None:
        filter_trace(trace, *self.state)


@kernel(C1, C1, R3, R3, R2, R2, C1)
def filter_trace(
    trace: Complex,
    history: Complex,
    psi: Split,
    older: Split,
    filters: Real,
    weights: Real,
    along: Complex,
) -> None:
    """Step each pole's filter, and set history = −Σ b_k ψ_k + (i/2) λ Σ d_k ψ_k."""
    for j in columns(0, len(trace)):
        t, half, minus_half = load(trace, j), zero(), zero()
        for k in range(len(psi)):
            gain, lag, keep, recall = filters[0, k], filters[1, k], filters[2, k], filters[3, k]
            phi = load(psi, (k, j)) + gain * t
            ahead = lag * t + keep * phi
            if recall:
                ahead += recall * load(older, (k, j))
                store(older, (k, j), phi)
            store(psi, (k, j), ahead)
            half += weights[0, k] * ahead
            minus_half += weights[1, k] * ahead
        store(history, j, half + load(along, j) * minus_half)
