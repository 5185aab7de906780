"""The 1D scheme that carries the exact boundary's memory along an edge.

Each row solves ρ(v − y) = −iλv − ω e (impedance · eᵀv + history), with a history of its own.
"""

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.arrays import Split, split
from schrodinger_tbc.compiled.jit import C1, C2, R2, R3, inline, kernel
from schrodinger_tbc.compiled.lanes import columns, load, store, total, zero
from schrodinger_tbc.methods.approximant import OMEGA
from schrodinger_tbc.methods.stepping.boundary import Discretisation
from schrodinger_tbc.space.grid import Block

TURN, PROBE, END = range(3)


def edge_operator(block: Block, time: Discretisation, impedance: float) -> tuple[Split, Complex]:
    """The last two arguments of `carry`.

    The next y is turn · y − reach · force · probe, where force = gain · (impedance · probeᵀy +
    history). The vectors hold both edges end to end, and the scalars have a row for each.
    """
    reach, vectors, scalars = time.scheme.reach, [], []
    for along in block[::-1]:
        resolvent = time.rho / (time.rho + 1j * along.stiffness)
        probe = resolvent * along.trace
        response = probe @ along.trace
        gain = 1 / (time.rho / OMEGA + impedance * response)
        vectors.append([reach * resolvent - (reach - 1), probe, along.trace])
        scalars.append([impedance, gain, response, reach, len(along)])
    return split(np.hstack(vectors)), np.array(scalars)


@inline
def span(scalars: Complex, edge: int) -> range:
    """One edge's columns."""
    start = edge * int(scalars[0, 4].real)
    return columns(start, start + int(scalars[edge, 4].real))


@inline
def project(vectors: Split, which: int, scalars: Complex, edge: int, trace: Complex) -> complex:
    value = zero()
    for j in span(scalars, edge):
        value += load(vectors, (which, j)) * load(trace, j)
    return total(value)


@kernel(R3, C2, R2, C1, C2, C1, R3, C2)
def carry(
    rows: Split,
    probed: Complex,
    mix: Real,
    trace: Complex,
    history: Complex,
    result: Complex,
    vectors: Split,
    scalars: Complex,
) -> Complex:
    """With mix = (keep, feed, weight): step y = keep · row + feed · T into each row, on both edges.

    Sets result = Σ weight · row and returns the stages' ends eᵀv. `probed` keeps each row's
    product with the probe between calls, so that a row is read only once.
    """
    work, t, weighted = np.zeros((2, 2, len(trace))), 0, 1
    for j in columns(0, len(trace)):
        store(work, (t, j), load(trace, j))
    stages = np.zeros_like(history)
    for edge in range(2):
        impedance, gain, response, reach, _ = scalars[edge]
        probed_trace, own = project(vectors, PROBE, scalars, edge, trace), span(scalars, edge)
        for k in range(len(rows)):
            keep, feed, weight = mix[0, k], mix[1, k], mix[2, k]
            free = keep * probed[edge, k] + feed * probed_trace
            force = gain * (impedance * free + history[edge, k])
            stages[edge, k], push, product = free - response * force, reach * force, zero()
            for j in own:
                y = keep * load(rows, (k, j)) + feed * load(work, (t, j))
                probe = load(vectors, (PROBE, j))
                y = load(vectors, (TURN, j)) * y - push * probe
                store(rows, (k, j), y)
                product += probe * y
                store(work, (weighted, j), load(work, (weighted, j)) + weight * y)
            probed[edge, k] = total(product)
    for j in columns(0, len(trace)):
        store(result, j, load(work, (weighted, j)))
    return stages
