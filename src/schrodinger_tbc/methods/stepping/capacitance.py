"""The boundary forces f of one step, from the traces that the stage would have without them.

The boundary says T = Y(f − h), where h is ω/ρ times its history and Y = diag(y) − bend bendᵀ
inverts its impedance with the corner term. The interior says T = free − G f, where G is diagonal on
each edge and couples the two through a Cauchy matrix. That has low numerical rank, so

    f = (Y + G)⁻¹ (free + Y h),    (Y + G)⁻¹ = Δ⁻¹ − Z N Zᵀ,

with Δ diagonal and a narrow Z. No product in a step then has more than O(n · rank) terms.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.compiled.arrays import Split, SplitVector, padded, split
from schrodinger_tbc.compiled.jit import inline
from schrodinger_tbc.compiled.lanes import columns, dot, entry, load, store, total, zero
from schrodinger_tbc.methods.boundary.approximant import OMEGA
from schrodinger_tbc.space.grid import Block

NEGLIGIBLE = 1e-15
"""Singular values of the coupling below this, beside a unit diagonal, are rounding."""


class Capacitance(NamedTuple):
    cut: int
    """Where the second edge starts."""
    admittance: SplitVector
    """y."""
    bend: SplitVector
    inverse: SplitVector
    """Δ⁻¹."""
    basis: Split
    """A row is a column of Z for the first edge, and then one for the second."""
    core: Split
    """Nᵀ."""


def factorise(
    block: Block, resolvent: Complex, impedance: Complex, corner: float, rho: float
) -> Capacitance:
    e1, e2 = (modes.trace for modes in block)
    cut, weight = len(e2), 1j * corner / rho
    y = rho / (OMEGA * impedance)
    bend = np.zeros_like(y)
    bend[:cut] = y[:cut] * e2 * np.sqrt(weight / (1 + weight * y[:cut] @ e2**2))

    root = (y + np.r_[e1**2 @ resolvent, resolvent @ e2**2]) ** -0.5
    coupling = resolvent * np.outer(e1 * root[cut:], e2 * root[:cut])
    left, sizes, right = np.linalg.svd(coupling, full_matrices=False)
    rank = np.count_nonzero(sizes > NEGLIGIBLE)
    basis = np.vstack([np.hstack([right[:rank], left[:, :rank].T]), bend * root])

    # Scaled by Δ^{−1/2}, Y + G = I + Z M Zᵀ, and Woodbury's identity gives N.
    middle = np.kron([[0, 1], [1, 0]], np.diag(np.r_[sizes[:rank], 0]))
    middle[rank, rank] = -1
    z = block_diag(basis[:, :cut], basis[:, cut:]).T
    core = np.linalg.solve(np.eye(len(middle)) + middle @ z.T @ z, middle)
    return Capacitance(cut, *map(split, (y, bend, root**2, basis * root, padded(core.T))))


@inline
def admit(capacitance: Capacitance, vector: SplitVector) -> None:
    """vector ← Y vector."""
    y, bend, every = capacitance.admittance, capacitance.bend, columns(0, vector.shape[1])
    shared = dot(bend, vector, every)
    for j in every:
        store(vector, j, load(y, j) * load(vector, j) - shared * load(bend, j))


@inline
def invert(capacitance: Capacitance, vector: SplitVector) -> None:
    """vector ← (Δ⁻¹ − Z N Zᵀ) vector."""
    cut, _, _, inverse, basis, core = capacitance
    rank, edges = len(basis), (columns(0, cut), columns(cut, vector.shape[1]))
    products, weights = np.empty(2 * rank, np.complex128), np.empty((2, core.shape[2]))
    for edge in range(2):  # products = Zᵀ vector
        for k in range(rank):
            product = zero()
            for j in edges[edge]:
                product += load(basis, (k, j)) * load(vector, j)
            products[edge * rank + k] = total(product)
    for j in columns(0, core.shape[2]):  # weights = N products
        weight = zero()
        for k in range(2 * rank):
            weight += products[k] * load(core, (k, j))
        store(weights, j, weight)
    for edge in range(2):  # vector = Δ⁻¹ vector − Z weights
        for j in edges[edge]:
            value = load(inverse, j) * load(vector, j)
            for k in range(rank):
                value -= entry(weights, edge * rank + k) * load(basis, (k, j))
            store(vector, j, value)
