"""A scheme in time with no error at the boundary, against which a boundary's own error shows.

The scheme is applied to the whole system Y′ = L₁Y + YL₂ᵀ of modes and pseudo-points, which stands
for all of space. Each L is a diagonal d plus a part UWᵀ of rank two. So with D = 1/(ρ − d₁ − d₂),

    V = D ∘ (ρP + U₁A + BU₂ᵀ),    where A = W₁ᵀV and B = VW₂.

A and B follow from one small linear system, which is the same at every step.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.boundary.approximant import OMEGA, Approximant
from schrodinger_tbc.methods.schemes import TR
from schrodinger_tbc.methods.stepping.discretisation import Discretisation
from schrodinger_tbc.space.grid import Block, Modes


def generator(modes: Modes, approximant: Approximant) -> tuple[Complex, Complex, Real]:
    """Return d, U and W. The columns of W read F = b₀T − Σ √b_k ψ_k, and the trace T."""
    trace = np.r_[modes.trace, np.zeros(approximant.order)]
    roots = np.r_[np.zeros(len(modes)), np.sqrt(approximant.residues)]
    diagonal = np.r_[-1j * modes.stiffness, -approximant.poles]
    return (
        diagonal,
        np.c_[-OMEGA * trace, roots],
        np.c_[approximant.constant * trace - roots, trace],
    )


class Stage:
    """It solves ρ(V − P) = L₁V + VL₂ᵀ. A is eliminated, column by column."""

    def __init__(self, block: Block, time: Discretisation) -> None:
        (d1, self.u1, self.w1), (d2, self.u2, self.w2) = (generator(x, time.pade) for x in block)
        self.rho, self.d = time.rho, 1 / (time.rho - np.add.outer(d1, d2))
        self.own = np.linalg.inv(np.eye(2) - np.einsum("ia,ij,ib->jab", self.w1, self.d, self.u1))
        """For each column, the inverse of what A does to itself."""

    @cached_property
    def inverse(self) -> Complex:
        """That of what B does to itself, directly and through A."""
        count = 2 * len(self.d)
        to_a = np.einsum("jac,ic,ij,jb->jaib", self.own, self.w1, self.d, self.u2, optimize=True)
        from_a = np.einsum("jb,ij,ia->ibja", self.w2, self.d, self.u1)
        direct = np.einsum(
            "ja,ij,jb,ik->iakb", self.w2, self.d, self.u2, np.eye(len(self.d)), optimize=True
        )
        through = from_a.reshape(count, -1) @ to_a.reshape(-1, count)
        return np.linalg.inv(np.eye(count) - direct.reshape(count, count) - through)

    def with_a(self, source: Complex) -> Complex:
        """Return D ∘ (source + U₁A)."""
        plain = self.d * source
        a = self.own @ (plain.T @ self.w1)[..., None]
        return plain + self.d * (self.u1 @ a[..., 0].T)

    def __call__(self, predictor: Complex) -> Complex:
        source = self.rho * predictor
        b = self.inverse @ (self.with_a(source) @ self.w2).ravel()
        return self.with_a(source + b.reshape(-1, 2) @ self.u2.T)


class ExactSteps:
    """It keeps the protocol `FreeSteps`. BDF2 starts with a step of TR, as the paper's does."""

    def __init__(self, block: Block, time: Discretisation, initial: Complex) -> None:
        self.schemes = TR if time.scheme.two_step else time.scheme, time.scheme
        self.stages = {each: Stage(block, replace(time, scheme=each)) for each in self.schemes}
        self.modes = slice(len(initial)), slice(initial.shape[1])
        self.levels = [np.pad(initial, (0, time.pade.order)) for _ in range(2)]

    def field(self, level: int) -> Complex:
        return self.levels[level % 2][self.modes]

    def accept(self, field: Complex, level: int) -> None:
        self.levels[level % 2][self.modes] = field

    def step(self, level: int) -> None:
        scheme, last = self.schemes[level > 1], self.levels[(level - 1) % 2]
        present, before = scheme.predictor
        stage = self.stages[scheme](
            present * last + before * self.levels[level % 2] if before else last
        )
        self.levels[level % 2] = 2 * stage - last if scheme.midpoint else stage
