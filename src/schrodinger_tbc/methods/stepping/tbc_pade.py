"""TBC-NP: the exact boundary by the paper's novel Padé scheme.

Each pole has a row A_k on each edge, and each pair of poles an entry of C at the corner. C's row k
holds the Padé variables of the end of the first edge's A_k, and its column m those of the second
edge's A_m. All are stored as ψ (see `Filters`), already carried along their edge to the next level.
"""

from typing import NamedTuple

import numpy as np

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.compiled.arrays import (
    ComplexMatrix,
    ComplexVector,
    RealVector,
    Split,
    join,
    padded,
    split,
)
from schrodinger_tbc.compiled.jit import inline, kernel
from schrodinger_tbc.compiled.lanes import columns, dot, load, store, total, zero
from schrodinger_tbc.methods.stepping.boundary import Boundary
from schrodinger_tbc.methods.stepping.discretisation import Discretisation
from schrodinger_tbc.methods.stepping.edge import Edges, Mix, carry, edges_of
from schrodinger_tbc.methods.stepping.filters import Filters, pole_filters
from schrodinger_tbc.methods.stepping.interior import Batch, Interior, advance
from schrodinger_tbc.space.grid import Block


class Memory(NamedTuple):
    history: ComplexVector
    rows: Split
    """A."""
    probed: ComplexMatrix
    ends: ComplexMatrix
    """probeᵀA_k and eᵀA_k, by edge and pole."""
    corner: Split
    """C."""
    edges: Edges
    poles: Filters
    mix: Mix
    corner_weight: RealVector
    """−b_k ρ gain_k, the weight of C's entries in the history of a row's stage."""


class ExactPade(Boundary):
    def __init__(self, block: Block, time: Discretisation, trace: Complex) -> None:
        pade, poles = time.pade, pole_filters(time.pade.poles, time)
        impedance = pade.constant - float(pade.residues @ poles.gain)
        self.impedance = np.full(len(trace), impedance, complex)
        self.history = (pade.constant - impedance) * trace
        edges = edges_of(block, time, impedance)
        rows = -np.outer(poles.gain, trace)  # A starts from zero.
        probed, ends = (
            padded(np.add.reduceat(rows * vector, [edge.start for edge in edges.each], axis=1).T)
            for vector in (join(edges.probe), edges.end)
        )
        self.memory = Memory(
            *(self.history, split(rows), probed, ends),
            corner=split(padded(np.zeros((pade.order, pade.order)))),
            edges=edges,
            poles=Filters(*map(padded, poles)),
            mix=Mix(poles.keep, poles.lag + poles.keep * poles.gain, -pade.residues),
            corner_weight=padded(-pade.residues * time.rho * poles.gain),
        )

    def record(self, trace: Complex, level: int) -> None:
        step_memory(self.memory, trace)

    def march(self, interior: Interior, batch: Batch) -> None:
        march(self.memory, interior, batch)


@inline
def finish_corner(memory: Memory) -> ComplexMatrix:
    """Finish C at this level and start its step. Returns the histories of the rows' stages."""
    ends, corner, weight = memory.ends, memory.corner, memory.corner_weight
    gain, lag, keep, _ = memory.poles
    histories = np.zeros_like(ends)
    for k in range(len(corner)):
        first = zero()
        for m in columns(0, len(gain)):
            c = load(corner, (k, m)) + gain[k] * load(ends, (1, m))
            down = lag[k] * load(ends, (1, m)) + keep[k] * c  # ψ of the filter along k
            across = ends[0, k] * load(lag, m) + load(keep, m) * c  # and of that along m.
            store(corner, (k, m), down)
            first += load(weight, m) * down
            store(histories, (1, m), load(histories, (1, m)) + weight[k] * across)
        histories[0, k] = total(first)
    return histories


@kernel
def step_memory(memory: Memory, trace: ComplexVector) -> None:
    """Finish a level's edges and corner, carry them on, and set history = −Σ b_k A_k."""
    edges, ends, corner, reach = memory.edges, memory.ends, memory.corner, memory.edges.reach
    gain, lag, keep, _ = memory.poles
    every_pole = columns(0, len(gain))
    at_corner = dot(edges.end, trace, columns(0, edges.each[0].stop))
    for side in range(2):  # φ = ψ + gain · T, at the rows' ends.
        for m in every_pole:
            store(ends, (side, m), load(ends, (side, m)) + at_corner * load(gain, m))

    histories = finish_corner(memory)
    stages = carry(edges, memory.rows, memory.probed, memory.mix, trace, histories, memory.history)
    for m in every_pole:
        for k in range(len(corner)):  # The stage's end drives row k's Padé variables.
            fed = stages[0, k] * (load(gain, m) + load(lag, m))
            store(corner, (k, m), load(keep, m) * load(corner, (k, m)) + fed)
        for side in range(2):  # eᵀ(reach · v − (reach − 1) · y), with y = lag · T + keep · φ.
            before = at_corner * load(lag, m) + load(keep, m) * load(ends, (side, m))
            store(ends, (side, m), reach * load(stages, (side, m)) - (reach - 1) * before)


@kernel
def march(memory: Memory, interior: Interior, batch: Batch) -> None:
    for level in range(batch.start, batch.stop):
        step_memory(memory, interior.trace)
        advance(interior, memory.history, batch, level)
