"""One implicit step of a block in O(n²), for any boundary family.

The stage V solves (ρ + iλ₁ + iλ₂)V + ω(e₁F₁ᵀ + F₂e₂ᵀ) = ρP. With D = ρ/(ρ + iλ₁ + iλ₂) and
f = ωF/ρ, that is V = D ∘ (P − e₁f₁ᵀ − f₂e₂ᵀ), and f follows from the traces of D ∘ P alone.
"""

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.arrays import Split, split
from schrodinger_tbc.compiled.jit import C1, C2, R1, R3, inline, kernel
from schrodinger_tbc.compiled.lanes import columns, load, store, total, zero
from schrodinger_tbc.methods.stepping.boundary import Boundary, Discretisation
from schrodinger_tbc.methods.stepping.capacitance import factorise, solve
from schrodinger_tbc.space.grid import Block

TRACE, HISTORY, FREE, OLDER_FREE = range(4)
"""The rows of a block's edge state: T, the boundary's history, and D ∘ U's traces at two levels."""


class Interior:
    def __init__(
        self, block: Block, time: Discretisation, boundary: Boundary, field: Complex
    ) -> None:
        first, second = block
        self.block, scheme = block, time.scheme
        stiffness = np.add.outer(first.stiffness, second.stiffness)
        self.resolvent = time.rho / (time.rho + 1j * stiffness)
        self.state = np.zeros((4, len(boundary.history)), complex)
        self.state[HISTORY], self.trace = boundary.history, self.state[TRACE]
        self.accept(field)
        self.arguments = (
            boundary.history,
            self.state,
            split(scheme.reach * self.resolvent),
            np.r_[second.trace, first.trace],
            np.array([scheme.reach, *scheme.predictor]),
            *factorise(block, self.resolvent, boundary, time.rho),
        )

    def accept(self, field: Complex) -> None:
        """Go on from a level that was computed elsewhere."""
        self.state[OLDER_FREE] = self.state[FREE]
        self.state[FREE] = trace_of(self.block, self.resolvent * field)
        self.trace[:] = trace_of(self.block, field)

    def advance(self, field: Split, older: Split) -> None:
        """Overwrite `older` with the level after `field`. One-step schemes pass one array."""
        advance(field, older, *self.arguments)


def trace_of(block: Block, field: Complex) -> Complex:
    first, second = block
    return np.r_[first.trace @ field, field @ second.trace]


@inline
def sweep(
    field: Split,
    older: Split,
    force: Complex,
    free: Complex,
    resolvent: Split,
    e: Real,
    scheme: Real,
) -> None:
    """Step U in one pass, and leave the traces of D ∘ U in `free`. `resolvent` is reach · D."""
    reach, present, before = scheme
    cut, f1, t1 = field.shape[2], 0, 1
    work = np.zeros((2, 2, cut))  # The first edge's force and trace, split for the inner loop.
    for j in columns(0, cut):
        store(work, (f1, j), load(force, j))
    for i in range(len(field)):
        e1, f2, t2 = e[cut + i], force[cut + i], zero()
        for j in columns(0, cut):
            d, e2, u = load(resolvent, (i, j)), load(e, j), load(field, (i, j))
            if before:
                p = present * u + before * load(older, (i, j))
                u = d * (p - e1 * load(work, (f1, j)) - f2 * e2)
            else:
                u = d * (u - e1 * load(work, (f1, j)) - f2 * e2) - (reach - 1) * u
            store(older, (i, j), u)
            v = d * u
            t2 += e2 * v
            store(work, (t1, j), load(work, (t1, j)) + e1 * v)
        free[cut + i] = total(t2) * (1 / reach)
    for j in columns(0, cut):
        store(free, j, (1 / reach) * load(work, (t1, j)))


@kernel(R3, R3, C1, C2, R3, R1, R1, R3, R3, R3)
def advance(
    field: Split,
    older: Split,
    history: Complex,
    state: Complex,
    resolvent: Split,
    e: Real,
    scheme: Real,
    diagonals: Split,
    basis: Split,
    core: Split,
) -> None:
    """Find the forces from the stage's history and the predictor's traces, then step T and U."""
    reach, present, before = scheme
    past, free = np.empty_like(history), np.empty_like(history)
    for j in columns(0, len(history)):
        ahead, now = load(history, j), load(state, (FREE, j))
        store(past, j, (1 / reach) * (ahead + (reach - 1) * load(state, (HISTORY, j))))
        store(free, j, present * now + before * load(state, (OLDER_FREE, j)))
        store(state, (HISTORY, j), ahead)
        store(state, (OLDER_FREE, j), now)
    force, stage = solve(free, past, field.shape[2], diagonals, basis, core)
    for j in columns(0, len(history)):
        store(state, (TRACE, j), reach * load(stage, j) - (reach - 1) * load(state, (TRACE, j)))
    sweep(field, older, force, state[FREE], resolvent, e, scheme)
