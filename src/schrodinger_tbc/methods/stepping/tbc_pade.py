"""TBC-NP: the exact boundary by the paper's novel Padé scheme.

Each pole has a row A_k on each edge, and each pair of poles an entry of C at the corner. They are
stored as ψ (see `pole_filters`), already carried along their edge to the next level.
"""

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.arrays import Split, join, padded, split
from schrodinger_tbc.compiled.jit import C1, C2, R2, R3, kernel
from schrodinger_tbc.compiled.lanes import columns, load, store, total, zero
from schrodinger_tbc.methods.stepping.boundary import Boundary, Discretisation
from schrodinger_tbc.methods.stepping.edge import END, PROBE, carry, edge_operator, project
from schrodinger_tbc.methods.stepping.filters import pole_filters
from schrodinger_tbc.space.grid import Block


class ExactPade(Boundary):
    def __init__(self, block: Block, time: Discretisation, trace: Complex) -> None:
        pade = time.pade
        gain, lag, keep, _ = pole_filters(pade.poles, time.scheme, time.rho)
        impedance = pade.constant - pade.residues @ gain
        self.impedance = np.full(len(trace), impedance, complex)
        self.history = (pade.constant - impedance) * trace
        vectors, scalars = edge_operator(block, time, impedance)
        psi = -np.outer(gain, trace)  # A starts from zero.
        probed, ends = (
            padded(np.add.reduceat(psi * vector, [0, len(block[1])], axis=1).T)
            for vector in join(vectors[[PROBE, END]])
        )
        b = pade.residues
        poles = padded(np.array([keep, lag + keep * gain, -b, gain, lag, -b * time.rho * gain]))
        corner = split(padded(np.zeros((pade.order, pade.order))))
        self.state = self.history, split(psi), probed, ends, corner, poles, vectors, scalars

    def record(self, trace: Complex) -> None:
        step_edges(trace, *self.state)


@kernel(C1, C1, R3, C2, C2, R3, R2, R3, C2)
def step_edges(
    trace: Complex,
    history: Complex,
    psi: Split,
    probed: Complex,
    ends: Complex,
    corner: Split,
    poles: Real,
    vectors: Split,
    scalars: Complex,
) -> None:
    """Finish a level's edges and corner, carry them on, and set history = −Σ b_k ψ_k.

    `ends` follows eᵀψ on each edge. The first three rows of `poles` are `carry`'s mix.
    """
    keep, gain, lag, weight = poles[0], poles[3], poles[4], poles[5]
    reach, every_pole = scalars[0, 3], columns(0, len(keep))
    at_corner = project(vectors, END, scalars, 0, trace)
    for edge in range(2):
        for m in every_pole:
            store(ends, (edge, m), load(ends, (edge, m)) + at_corner * load(gain, m))

    # C's rows are the Padé variables of the first edge's rows, and its columns the second's.
    past = np.zeros_like(ends)
    for k in range(len(corner)):
        first = zero()
        for m in every_pole:
            c = load(corner, (k, m)) + gain[k] * load(ends, (1, m))
            row = lag[k] * load(ends, (1, m)) + keep[k] * c
            column = ends[0, k] * load(lag, m) + load(keep, m) * c
            store(corner, (k, m), row)
            first += load(weight, m) * row
            store(past, (1, m), load(past, (1, m)) + weight[k] * column)
        past[0, k] = total(first)

    stages = carry(psi, probed, poles, trace, past, history, vectors, scalars)
    for m in every_pole:
        for k in range(len(corner)):
            fed = stages[0, k] * (load(gain, m) + load(lag, m))
            store(corner, (k, m), load(keep, m) * load(corner, (k, m)) + fed)
        for edge in range(2):
            before = at_corner * load(lag, m) + load(keep, m) * load(ends, (edge, m))
            store(ends, (edge, m), reach * load(stages, (edge, m)) - (reach - 1) * before)
