"""One implicit step of a block in O(n²), for any boundary family.

The stage V solves (ρ + iλ₁ + iλ₂)V + ω(e₁F₁ᵀ + F₂e₂ᵀ) = ρP. With D = ρ/(ρ + iλ₁ + iλ₂) and
f = ωF/ρ, that is V = D ∘ (P − e₁f₁ᵀ − f₂e₂ᵀ), and f follows from the traces of D ∘ P alone.
The predictor is P = present · U + before · U_older, and the next U is reach · V − (reach − 1) · U.
"""

from typing import NamedTuple

import numpy as np

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.compiled.arrays import (
    ComplexVector,
    RealVector,
    Split,
    SplitStack,
    SplitVector,
    join,
    split,
)
from schrodinger_tbc.compiled.jit import inline, kernel
from schrodinger_tbc.compiled.lanes import columns, entry, load, squares, store, total, zero
from schrodinger_tbc.methods.boundary.approximant import OMEGA
from schrodinger_tbc.methods.stepping.capacitance import Capacitance, admit, factorise, invert
from schrodinger_tbc.methods.stepping.discretisation import Discretisation
from schrodinger_tbc.space.grid import Block
from schrodinger_tbc.space.norms import GROUP, less_group, row_factors, squared_norms, summed


class Batch(NamedTuple):
    """The levels from `start` up to `stop`. The arrays have an entry for each."""

    start: int
    stop: int
    left: SplitStack
    right: SplitStack
    """The exact solution is Σ_p left_p right_pᵀ, with one GROUP of terms or more."""
    energy: RealVector
    misfit: RealVector
    """A block adds the squared norms of its field and of its error to these."""


class Interior(NamedTuple):
    fields: SplitStack
    """U, with level j in place j modulo the scheme's number of steps."""
    free: Split
    """The traces of reach · D ∘ U, in the same places."""
    trace: ComplexVector
    """T."""
    history: SplitVector
    """The boundary's, at the last level."""
    force: SplitVector
    """f."""
    resolvent: Split
    """reach · D."""
    ends: RealVector
    """e₂, then e₁."""
    capacitance: Capacitance
    scale: complex
    """ω/ρ."""
    reach: float
    present: float
    before: float

    def accept(self, field: Complex, level: int) -> None:
        """Go on from a level that was computed elsewhere."""
        place, (e2, e1) = level % len(self.fields), np.split(self.ends, [field.shape[1]])
        stepped = join(self.resolvent) * field
        self.fields[place], self.trace[:] = split(field), np.r_[e1 @ field, field @ e2]
        self.free[place] = split(np.r_[e1 @ stepped, stepped @ e2])


def empty_interior(
    block: Block, time: Discretisation, impedance: Complex, history: Complex, corner: float
) -> Interior:
    (first, second), scheme, steps = block, time.scheme, 1 + time.scheme.two_step
    resolvent = time.rho / (time.rho + 1j * np.add.outer(first.stiffness, second.stiffness))
    return Interior(
        fields=split(np.zeros((steps, *resolvent.shape))),
        free=split(np.zeros((steps, len(history)))),
        trace=np.zeros_like(history),
        history=split(history),
        force=split(np.zeros_like(history)),
        resolvent=split(scheme.reach * resolvent),
        ends=split(np.r_[second.trace, first.trace])[0],
        capacitance=factorise(block, resolvent, impedance, corner, time.rho),
        scale=complex(OMEGA / time.rho),
        reach=scheme.reach,
        present=float(scheme.predictor[0]),
        before=float(scheme.predictor[1]),
    )


@inline
def find_forces(interior: Interior, history: ComplexVector, last: int, older: int) -> None:
    """Solve for f, and step T. `last` and `older` are the places of the predictor's levels."""
    force, free, trace, reach = interior.force, interior.free, interior.trace, interior.reach
    past, every = np.empty_like(force), columns(0, len(trace))
    for j in every:  # h at the stage, which lies between the two levels as V does.
        between = load(history, j) + (reach - 1) * load(interior.history, j)
        store(interior.history, j, load(history, j))
        store(past, j, interior.scale / reach * between)
        store(force, j, load(past, j))

    admit(interior.capacitance, force)
    for j in every:  # f = (Y + G)⁻¹ (traces of D ∘ P + Y h)
        unforced = interior.present * load(free, (last, j))
        unforced += interior.before * load(free, (older, j))
        store(force, j, 1 / reach * unforced + load(force, j))
    invert(interior.capacitance, force)

    for j in every:  # The stage's traces are Y(f − h).
        store(past, j, load(force, j) - load(past, j))
    admit(interior.capacitance, past)
    for j in every:
        store(trace, j, reach * load(past, j) - (reach - 1) * load(trace, j))


@inline
def sweep(
    interior: Interior,
    last: int,
    older: int,
    left: Split,
    right: Split,
    two_step: bool,
    midpoint: bool,
) -> tuple[float, float]:
    """Write the next U over the older one.

    The same pass gives its free traces, ‖U‖², and its squared error for one GROUP of terms.
    """
    field, target, free = interior.fields[last], interior.fields[older], interior.free[older]
    force, ends, resolvent = interior.force, interior.ends, interior.resolvent
    present, before = interior.present, interior.before
    cut, energy, misfit = field.shape[2], zero(), zero()
    for j in columns(0, cut):
        store(free, j, zero())
    for i in range(len(field)):
        e1, f2, free2 = ends[cut + i], entry(force, cut + i), zero()
        if not e1:  # The null modes that fill the block up.
            break
        factors = row_factors(left, 0, i)
        for j in columns(0, cut):
            d, e2, u = load(resolvent, (i, j)), load(ends, j), load(field, (i, j))
            p = present * u + before * load(target, (i, j)) if two_step else u
            v = d * (p - e1 * load(force, j) - f2 * e2)
            u = v - u if midpoint else v
            store(target, (i, j), u)
            stepped = d * u
            store(free, j, load(free, j) + e1 * stepped)
            free2 += e2 * stepped
            energy += squares(u)
            misfit += squares(less_group(u, factors, right, 0, j))
        free[0, cut + i], free[1, cut + i] = total(free2).real, total(free2).imag
    return summed(energy), summed(misfit)


@kernel
def advance(interior: Interior, history: ComplexVector, batch: Batch, level: int) -> None:
    """Compute a level of the batch, given the boundary's history there."""
    last, older = (level - 1) % len(interior.fields), level % len(interior.fields)
    index = level - batch.start
    left, right = batch.left[index], batch.right[index]
    find_forces(interior, history, last, older)
    # With constant flags, each call compiles to a loop that has only its own terms.
    if interior.before:
        energy, misfit = sweep(interior, last, older, left, right, True, False)
    elif interior.reach > 1:
        energy, misfit = sweep(interior, last, older, left, right, False, True)
    else:
        energy, misfit = sweep(interior, last, older, left, right, False, False)
    if len(left) > GROUP:
        energy, misfit = squared_norms(interior.fields[older], left, right)
    batch.energy[index] += energy
    batch.misfit[index] += misfit
