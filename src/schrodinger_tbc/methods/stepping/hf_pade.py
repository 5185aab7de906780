"""HF-CP: the high-frequency boundary, with both fractional operators by Padé."""

from typing import NamedTuple

import numpy as np

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.compiled.arrays import ComplexVector, RealVector, Split, split
from schrodinger_tbc.compiled.jit import kernel
from schrodinger_tbc.compiled.lanes import columns, load, store, zero
from schrodinger_tbc.methods.stepping.boundary import Boundary
from schrodinger_tbc.methods.stepping.discretisation import Discretisation
from schrodinger_tbc.methods.stepping.filters import Filters, pole_filters
from schrodinger_tbc.methods.stepping.high_frequency import CORNER, tangential
from schrodinger_tbc.methods.stepping.interior import Batch, Interior, advance
from schrodinger_tbc.space.grid import Block


class Memory(NamedTuple):
    history: ComplexVector
    psi: Split
    older: Split
    """φ at the level before."""
    poles: Filters
    half: RealVector
    minus_half: RealVector
    """−b_k and d_k."""
    along: ComplexVector
    """(i/2) λ."""


class HighFrequencyPade(Boundary):
    corner = CORNER

    def __init__(self, block: Block, time: Discretisation, trace: Complex) -> None:
        squares, (half, minus_half) = time.pade.both_orders()
        poles, along = pole_filters(squares, time), tangential(block)
        self.impedance = time.pade.constant + half @ poles.gain + along * (minus_half @ poles.gain)
        self.history = (time.pade.constant - self.impedance) * trace
        psi = -np.outer(poles.gain, trace)  # φ starts from zero.
        older = split(np.zeros_like(psi))
        self.memory = Memory(self.history, split(psi), older, poles, half, minus_half, along)

    def record(self, trace: Complex, level: int) -> None:
        filter_trace(self.memory, trace)

    def march(self, interior: Interior, batch: Batch) -> None:
        march(self.memory, interior, batch)


@kernel
def filter_trace(memory: Memory, trace: ComplexVector) -> None:
    """Step each pole's filter, and set history = −Σ b_k ψ_k + (i/2) λ Σ d_k ψ_k."""
    psi, older, (gain, lag, keep, recall) = memory.psi, memory.older, memory.poles
    for j in columns(0, len(trace)):
        t, half, minus_half = load(trace, j), zero(), zero()
        for k in range(len(psi)):
            phi = load(psi, (k, j)) + gain[k] * t
            ahead = lag[k] * t + keep[k] * phi
            if recall[k]:
                ahead += recall[k] * load(older, (k, j))
                store(older, (k, j), phi)
            store(psi, (k, j), ahead)
            half += memory.half[k] * ahead
            minus_half += memory.minus_half[k] * ahead
        store(memory.history, j, half + load(memory.along, j) * minus_half)


@kernel
def march(memory: Memory, interior: Interior, batch: Batch) -> None:
    for level in range(batch.start, batch.stop):
        filter_trace(memory, interior.trace)
        advance(interior, memory.history, batch, level)
