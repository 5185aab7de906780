"""The Hamiltonian on nodes and pseudo-points, as a symmetric matrix H.

A mode solves Hy = Ey, and a run solves y′ = −iHy.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from schrodinger_tbc.arrays import Matrix, Resolvent
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.operator.axis import SparseAxis
from schrodinger_tbc.methods.operator.dissection import Dissection
from schrodinger_tbc.methods.operator.nodes import PaddedNodes
from schrodinger_tbc.methods.operator.superlu import factorised
from schrodinger_tbc.methods.operator.volume import iterative_resolvent
from schrodinger_tbc.problems.edges import INFINITE, OPEN
from schrodinger_tbc.space.tensor import outer

DIRECT_ACCURACY = 1e-12
"""That eigenvectors can have when a factorisation solves the linear systems."""


class Operator:
    """Its unknowns are the entries of the padded grid, but for those on or in a hard wall."""

    def __init__(
        self, axes: Sequence[SparseAxis], potential: NDArray, accuracy: float = DIRECT_ACCURACY
    ) -> None:
        """`potential` is on the padded grid. `accuracy` is what eigenvectors are to have."""
        self.axes, self.grid_potential, self.accuracy = list(axes), potential, accuracy
        is_free = outer(~np.isin(np.arange(axis.size), axis.walls) for axis in axes) > 0
        self.is_unknown = is_free & (abs(potential) < INFINITE)
        self.entries = np.flatnonzero(self.is_unknown)
        """The places of the unknowns in the flattened grid."""
        self.potential = potential.ravel()[self.entries]
        self.nodes = tuple(axis.nodes for axis in axes)
        self.is_leaky = any(axis.is_leaky for axis in axes)
        self.is_real = np.isrealobj(potential) and not self.is_leaky

    @classmethod
    def of(cls, system: System, t: float = 0.0, accuracy: float = DIRECT_ACCURACY) -> Self:
        """Return the sum of a system's terms, as they are at the time t."""
        axes = [axis for axis in system.axes if isinstance(axis, SparseAxis)]
        values = np.asarray(PaddedNodes(system).coefficients(t).diagonal)
        return cls(axes, values if values.imag.any() else values.real, accuracy)

    @cached_property
    def is_node(self) -> NDArray:
        marks = np.zeros(self.grid_potential.shape, bool)
        marks[self.nodes] = True
        return marks.ravel()[self.entries]

    @cached_property
    def kinetic(self) -> Matrix:
        """H without V."""
        # SciPy's kronsum lets its first matrix act on the fastest index.
        whole = reduce(sparse.kronsum, [axis.kinetic for axis in self.axes[::-1]])
        return whole.tocsr()[self.entries][:, self.entries]

    @cached_property
    def dissection(self) -> Dissection | None:
        return Dissection.if_it_pays(self.axes, self.grid_potential, self.is_unknown)

    def resolvent(self, shift: complex | NDArray, is_complex: bool = False) -> Resolvent:
        """Return the product with (H − σ)⁻¹. The pseudo-points may have a shift σ of their own.

        If H is real, it takes and gives real vectors unless it `is_complex`, and then only σ's real
        part counts. SuperLU's real arithmetic is quicker than the dissection's.
        """
        is_complex |= not self.is_real
        diagonal = self.potential - (shift + 0j if is_complex else np.real(shift))
        if is_complex and self.dissection:
            return self.dissection.inverse(self.padded(diagonal))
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

    def faces(self) -> Iterator["Operator"]:
        """The Hamiltonians across the directions in which a wave can leave."""
        for index, axis in enumerate(self.axes):
            others = [*self.axes[:index], *self.axes[index + 1 :]]
            ends = [-side for side, end in enumerate(axis.ends) if end == OPEN]
            slices = [np.asarray(self.grid_potential.take(end, index)) for end in ends]
            for potential in {each.tobytes(): each for each in slices}.values():
                yield Operator(others, potential, self.accuracy)
