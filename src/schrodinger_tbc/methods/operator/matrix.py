"""The Hamiltonian on a graded mesh and beyond it, as one sparse matrix H.

A mode solves Hy = Ey, and a run solves y′ = −iHy. H is symmetric unless there is a magnetic field.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, reduce
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from schrodinger_tbc.arrays import Matrix, Real, Resolvent
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.operator.axis import SparseAxis
from schrodinger_tbc.methods.operator.dissection import Dissection
from schrodinger_tbc.methods.operator.nodes import PaddedNodes
from schrodinger_tbc.methods.operator.superlu import factorised
from schrodinger_tbc.methods.operator.volume import iterative_resolvent
from schrodinger_tbc.problems.edges import INFINITE
from schrodinger_tbc.problems.terms.term import Coefficients
from schrodinger_tbc.space.tensor import along, others, outer

DIRECT_ACCURACY = 1e-12
"""That eigenvectors can have when a factorisation solves the linear systems."""
LEAST_UNKNOWNS = 10_000
"""With fewer, SuperLU is done before the kernels could be loaded."""
LEAST_REAL_UNKNOWNS = 25_000
"""From which the dissection pays for a real H, though its arithmetic is complex."""
STRETCH = 1e-3
"""Of the tails, for differences of the fourth order. Their error and rounding are about 1e-12."""


class Operator:
    """Its unknowns are the entries of the padded grid, but for those on or in a hard wall."""

    def __init__(
        self,
        axes: Sequence[SparseAxis],
        coefficients: Coefficients,
        accuracy: float = DIRECT_ACCURACY,
        stretched: Callable[[float], Coefficients] | None = None,
    ) -> None:
        """`accuracy` is what eigenvectors are to have. `stretched` is for longer tails."""
        self.axes, self.coefficients, self.accuracy = list(axes), coefficients, accuracy
        self.grid_potential, self.stretched = np.asarray(coefficients.diagonal), stretched
        is_free = outer(~np.isin(np.arange(axis.size), axis.walls) for axis in axes) > 0
        self.is_unknown = is_free & (abs(self.grid_potential) < INFINITE)
        self.entries = np.flatnonzero(self.is_unknown)
        """The places of the unknowns in the flattened grid."""
        self.potential = self.grid_potential.ravel()[self.entries]
        self.nodes = tuple(axis.nodes for axis in axes)
        self.is_leaky = any(axis.is_leaky for axis in axes)
        self.has_laplacian = not (coefficients.factors or coefficients.phases)
        self.is_symmetric = not coefficients.phases
        self.is_hermitian = np.isrealobj(self.grid_potential) and not self.is_leaky
        self.is_real = self.is_symmetric and self.is_hermitian

    @classmethod
    def of(cls, system: System, t: float = 0.0, accuracy: float = DIRECT_ACCURACY) -> Self:
        """Return the sum of a system's terms, as they are at the time t."""

        def stretched(factor: float) -> Coefficients:
            return PaddedNodes(system, factor).coefficients(t)

        axes = PaddedNodes(system).axes
        return cls(axes, stretched(1), accuracy, stretched if any(a.tails for a in axes) else None)

    def plus(self, heights: NDArray) -> "Operator":
        """Return it with further heights at the unknowns."""
        diagonal = self.grid_potential + self.padded(heights)
        other = Operator(self.axes, self.coefficients._replace(diagonal=diagonal), self.accuracy)
        other.kinetic = self.kinetic
        return other

    @cached_property
    def transposed(self) -> "Operator":
        """Hᵀ, which has the opposite magnetic field."""
        phases = [-each for each in self.coefficients.phases]
        return Operator(self.axes, self.coefficients._replace(phases=phases), self.accuracy)

    @cached_property
    def is_node(self) -> NDArray:
        marks = np.zeros(self.grid_potential.shape, bool)
        marks[self.nodes] = True
        return marks.ravel()[self.entries]

    @property
    def gains(self) -> Real:
        """Im V in the box."""
        return self.potential.imag[self.is_node]

    @cached_property
    def end_factors(self) -> list[Real | float]:
        """The c at the nearer end of each axis, which multiplies the exteriors' matrices."""
        found: list[Real | float] = [1.0] * len(self.axes)
        for index, factors in enumerate(self.coefficients.factors):
            is_upper = np.arange(self.axes[index].size) > self.axes[index].nodes.start
            found[index] = factors.take(-1 * is_upper, index)
        return found

    def exterior(self, index: int, padded: NDArray) -> NDArray:
        """Return the product with the kinetic energy beyond one axis's ends."""
        return self.end_factors[index] * along(index, self.axes[index].exterior, padded)

    @cached_property
    def diagonal_dilation(self) -> NDArray | float:
        if not (stretched := self.stretched):
            return 0.0
        at = {n: stretched(math.exp(n * STRETCH)).diagonal for n in (-2, -1, 1, 2)}
        return (8 * (at[1] - at[-1]) - (at[2] - at[-2])) / (12 * STRETCH)

    def dilation(self, padded: NDArray) -> NDArray:
        """Return the product with H's derivative by the logarithm of a factor on all exteriors."""
        pairs = enumerate(zip(self.axes, self.end_factors, strict=True))
        kinetic = sum(c * along(index, axis.dilation, padded) for index, (axis, c) in pairs)
        return kinetic + self.diagonal_dilation * padded

    def on_grid(self, index: int, matrix: Matrix) -> Matrix:
        """Return a matrix along one axis as one on the flattened grid."""
        factors = [sparse.eye_array(axis.size) for axis in self.axes]
        return reduce(sparse.kron, [*factors[:index], matrix, *factors[index + 1 :]]).tocsr()

    def kinetic_along(self, index: int) -> Matrix:
        """Return (De^{−iφ})* c (De^{−iφ}) along an axis, with its exteriors."""
        axis, (_, _, factors, phases) = self.axes[index], self.coefficients
        if self.has_laplacian:
            return self.on_grid(index, axis.kinetic)
        own = self.on_grid(index, axis.restriction)
        own = sparse.diags_array(np.exp(-1j * phases[index]).ravel()) @ own if phases else own
        slopes = self.on_grid(index, axis.line.gradients) @ own
        weighted = sparse.diags_array(factors[index].ravel()) @ slopes if factors else slopes
        ends = np.broadcast_to(self.end_factors[index], self.grid_potential.shape).ravel()
        exterior = sparse.diags_array(ends) @ self.on_grid(index, axis.exterior)
        return slopes.conj().T @ weighted + exterior

    @cached_property
    def kinetic(self) -> Matrix:
        """H without its diagonal terms."""
        first, *rest = map(self.kinetic_along, range(len(self.axes)))
        return sum(rest, first).tocsr()[self.entries][:, self.entries]

    @cached_property
    def dissection(self) -> Dissection | None:
        if not self.has_laplacian:
            return None
        return Dissection.if_it_suits(self.axes, self.grid_potential, self.is_unknown)

    def resolvent(
        self, shift: complex | NDArray, is_complex: bool = False, is_reused: bool = False
    ) -> Resolvent:
        """Return the product with (H − σ)⁻¹. The exteriors may have a shift σ of their own.

        If H is real, it takes and gives real vectors unless it `is_complex`, and then only σ's real
        part counts. One that `is_reused` thousands of times is worth dissecting on any mesh.
        """
        is_complex |= not self.is_real
        diagonal = self.potential - (shift + 0j if is_complex else np.real(shift))
        least = 0 if is_reused else LEAST_UNKNOWNS if is_complex else LEAST_REAL_UNKNOWNS
        if len(diagonal) >= least and self.dissection:
            solve = self.dissection.inverse(self.padded(diagonal + 0j))
            return solve if is_complex else lambda vector: solve(vector).real.copy()
        if len(self.axes) < 3:
            return factorised(self.kinetic + sparse.diags_array(diagonal))
        inner = [np.setdiff1d(np.arange(axis.size), axis.walls) for axis in self.axes]
        matrices = [
            a.kinetic.toarray()[np.ix_(j, j)] for a, j in zip(self.axes, inner, strict=True)
        ]
        return iterative_resolvent(matrices, diagonal, self.accuracy)

    def padded(self, unknowns: NDArray) -> NDArray:
        padded = np.zeros(math.prod(self.grid_potential.shape), unknowns.dtype)
        padded[self.entries] = unknowns
        return padded.reshape(self.grid_potential.shape)

    def face(self, index: int, side: int) -> "Operator":
        """Return the Hamiltonian across one axis, far beyond one of its open ends."""
        rest = others(index, len(self.axes))
        diagonal = np.asarray(self.grid_potential.take(-side, index))
        factors, phases = (
            [np.asarray(arrays[other].take(-side, index)) for other in rest if arrays]
            for arrays in (self.coefficients.factors, self.coefficients.phases)
        )
        coefficients = Coefficients(diagonal, 0.0, factors, phases)
        return Operator([self.axes[other] for other in rest], coefficients, self.accuracy)

    def faces(self) -> Iterator["Operator"]:
        """Yield those of all the open ends, but only one of two that are alike."""
        for index, axis in enumerate(self.axes):
            found = {}
            for face in (self.face(index, side) for side in axis.exteriors):
                _, _, factors, phases = face.coefficients
                key = b"".join(x.tobytes() for x in (face.grid_potential, *factors, *phases))
                found[key] = face
            yield from found.values()
