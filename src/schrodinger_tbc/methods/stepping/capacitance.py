"""The boundary forces f of one step, from the traces that the stage would have without them.

The boundary says T = Y(f − ωh/ρ), where h is its history and Y = diag(y) − bend bendᵀ inverts
its impedance with the corner term. The interior says T = free − G f, where G is diagonal on each
edge and couples the two through a Cauchy matrix. That has low numerical rank, so

    (Y + G)⁻¹ = Δ⁻¹ − Z N Zᵀ,

with Δ diagonal and a narrow Z. No product in a step then has more than O(n · rank) terms.
"""

import numpy as np
from scipy.linalg import block_diag

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.compiled.arrays import Split, padded, split
from schrodinger_tbc.compiled.jit import inline
from schrodinger_tbc.compiled.lanes import columns, load, store, total, zero
from schrodinger_tbc.methods.approximant import OMEGA
from schrodinger_tbc.methods.stepping.boundary import Boundary
from schrodinger_tbc.space.grid import Block

ADMITTANCE, BEND, INVERSE, SCALE = range(4)
NEGLIGIBLE = 1e-15
"""Singular values of the coupling below this, beside a unit diagonal, are rounding."""


def factorise(
    block: Block, resolvent: Complex, boundary: Boundary, rho: float
) -> tuple[Split, Split, Split]:
    """The last three arguments of `solve`. A row of the basis is a column of Z for each edge."""
    e1, e2 = (modes.trace for modes in block)
    cut, corner = len(e2), 1j * boundary.corner / rho
    y = rho / (OMEGA * boundary.impedance)
    bend = np.zeros_like(y)
    bend[:cut] = y[:cut] * e2 * np.sqrt(corner / (1 + corner * y[:cut] @ e2**2))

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
    diagonals = np.array([y, bend, root**2, np.full(len(y), OMEGA / rho)])
    return split(diagonals), split(basis * root), split(padded(core.T))


@inline
def admit(force: Complex, diagonals: Split) -> Complex:
    """Y · force."""
    bent, trace = zero(), np.empty_like(force)
    for j in columns(0, len(force)):
        bent += load(diagonals, (BEND, j)) * load(force, j)
    shared = total(bent)
    for j in columns(0, len(force)):
        own = load(diagonals, (ADMITTANCE, j)) * load(force, j)
        store(trace, j, own - shared * load(diagonals, (BEND, j)))
    return trace


@inline
def solve(
    free: Complex, past: Complex, cut: int, diagonals: Split, basis: Split, core: Split
) -> tuple[Complex, Complex]:
    """The forces f and the stage's traces, given the history `past`, which is overwritten."""
    rank, size = len(basis), len(free)
    for j in columns(0, size):
        store(past, j, load(diagonals, (SCALE, j)) * load(past, j))
    admitted, right = admit(past, diagonals), np.empty((1, 2, size))
    for j in columns(0, size):
        store(right, (0, j), load(free, j) + load(admitted, j))

    edges = columns(0, cut), columns(cut, size)
    weights, force = np.zeros(core.shape[2], np.complex128), np.empty_like(free)
    products = np.empty(2 * rank, np.complex128)
    for edge in range(2):
        for k in range(rank):
            product = zero()
            for j in edges[edge]:
                product += load(basis, (k, j)) * load(right, (0, j))
            products[edge * rank + k] = total(product)
    for j in columns(0, len(weights)):
        weight = zero()
        for k in range(2 * rank):
            weight += products[k] * load(core, (k, j))
        store(weights, j, weight)
    for edge in range(2):
        for j in edges[edge]:
            f = load(diagonals, (INVERSE, j)) * load(right, (0, j))
            for k in range(rank):
                f -= weights[edge * rank + k] * load(basis, (k, j))
            store(force, j, f)
            store(past, j, f - load(past, j))
    return force, admit(past, diagonals)
