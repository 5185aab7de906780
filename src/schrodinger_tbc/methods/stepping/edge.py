"""The 1D scheme that carries the exact boundary's memory along an edge.

Each row y has a history of its own, and its stage v solves

    ρ(v − y) = −iλv − ω e (impedance · eᵀv + history).

With d = ρ/(ρ + iλ) and probe = d ∘ e, that is v = d ∘ y − force · probe, where

    force = gain · (impedance · probeᵀy + history),    gain = 1/(ρ/ω + impedance · probeᵀe).
"""

from typing import NamedTuple

import numpy as np

from schrodinger_tbc.compiled.arrays import (
    ComplexMatrix,
    ComplexVector,
    RealVector,
    Split,
    SplitVector,
    split,
)
from schrodinger_tbc.compiled.jit import kernel
from schrodinger_tbc.compiled.lanes import columns, dot, load, store, total, zero
from schrodinger_tbc.methods.boundary.approximant import OMEGA
from schrodinger_tbc.methods.stepping.discretisation import Discretisation
from schrodinger_tbc.space.grid import Block


class Edge(NamedTuple):
    start: int
    stop: int
    """Its columns in the vectors that hold both edges."""
    response: complex
    """probeᵀe."""
    gain: complex


class Edges(NamedTuple):
    each: tuple[Edge, Edge]
    end: RealVector
    """e."""
    probe: SplitVector
    turn: SplitVector
    """reach · d − (reach − 1), which steps a row that no force acts on."""
    impedance: float
    reach: float
    trace: SplitVector
    weighted: SplitVector
    """Room for T and for the weighted sum of the rows, split for the inner loop."""


class Mix(NamedTuple):
    """Row k is stepped from keep_k · row + feed_k · T, and counts weight_k in the history."""

    keep: RealVector
    feed: RealVector
    weight: RealVector


def edges_of(block: Block, time: Discretisation, impedance: float) -> Edges:
    (first, second), reach = block, time.scheme.reach
    end = np.r_[second.trace, first.trace]
    resolvent = time.rho / (time.rho + 1j * np.r_[second.stiffness, first.stiffness])
    probe, turn = resolvent * end, reach * resolvent - (reach - 1)

    def edge(start: int, stop: int) -> Edge:
        response = probe[start:stop] @ end[start:stop]
        return Edge(start, stop, response, 1 / (time.rho / OMEGA + impedance * response))

    each = edge(0, len(second)), edge(len(second), len(end))
    trace, weighted = split(np.zeros((2, len(end))))
    return Edges(each, end, split(probe), split(turn), impedance, reach, trace, weighted)


@kernel
def carry(
    edges: Edges,
    rows: Split,
    probed: ComplexMatrix,
    mix: Mix,
    trace: ComplexVector,
    histories: ComplexMatrix,
    result: ComplexVector,
) -> ComplexMatrix:
    """Step every row on both edges, set result = Σ weight · row, and return the stages' ends eᵀv.

    `probed` keeps each row's probeᵀy between calls, so that a row is read only once. Like
    `histories` and the ends, it is indexed by edge and row.
    """
    probe, turn, fed, weighted = edges.probe, edges.turn, edges.trace, edges.weighted
    for j in columns(0, len(trace)):
        store(fed, j, load(trace, j))
        store(weighted, j, zero())
    stages = np.zeros_like(histories)
    for side, edge in enumerate(edges.each):
        own = columns(edge.start, edge.stop)
        probed_trace = dot(probe, fed, own)
        for k in range(len(rows)):
            keep, feed, weight = mix.keep[k], mix.feed[k], mix.weight[k]
            unforced = keep * probed[side, k] + feed * probed_trace
            force = edge.gain * (edges.impedance * unforced + histories[side, k])
            stages[side, k] = unforced - edge.response * force
            push, product = edges.reach * force, zero()
            for j in own:
                y = keep * load(rows, (k, j)) + feed * load(fed, j)
                y = load(turn, j) * y - push * load(probe, j)
                product += load(probe, j) * y
                store(rows, (k, j), y)
                store(weighted, j, load(weighted, j) + weight * y)
            probed[side, k] = total(product)
    for j in columns(0, len(trace)):
        store(result, j, load(weighted, j))
    return stages
