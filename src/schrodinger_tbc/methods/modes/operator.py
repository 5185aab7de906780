"""The Hamiltonian on nodes and pseudo-points, as a symmetric matrix H with Hy = Ey.

Outside, a mode falls off as e^{−κx}, with κ² = V − E. The approximant is exact at κ = ρ_j e^{−iθ}.
With θ = π/4 it is the one that lets waves out of a run, and H = iL but for a scaling of the
pseudo-points. With θ = 0 it is exact on decays, and H is real if V is. With θ = −π/4 it is exact on
the waves that come in, and fade outwards, to feed a mode that V absorbs.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from schrodinger_tbc.arrays import Complex, Matrix
from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.discretisation.axis import PaddedAxis
from schrodinger_tbc.methods.discretisation.sparse_system import (
    factorised,
    free_entries,
    sum_over_axes,
)
from schrodinger_tbc.methods.modes.volume import Resolvent, iterative_resolvent
from schrodinger_tbc.problems.edges import OPEN, Ends
from schrodinger_tbc.space.elements import Elements


class RotatedAxis(PaddedAxis):
    line: Elements

    def __init__(self, line: Elements, ends: Ends, approximant: Approximant, angle: float) -> None:
        super().__init__(line, ends, approximant.order)
        self.approximant, self.turn = approximant, np.exp(-1j * angle) if angle else 1.0

    def conjugate(self) -> "RotatedAxis":
        """The same axis, turned the other way."""
        return RotatedAxis(self.line, self.ends, self.approximant, float(np.angle(self.turn)))

    def boundary(self, factors: Sequence[complex]) -> Matrix:
        """The terms b₀T², −2√b_k Tψ_k and η_k²ψ_k² of the energy, each with a factor."""
        own, coupling, outer = factors
        matrix = sparse.csr_array((self.size, self.size))
        for side in (side for side, end in enumerate(self.ends) if end == OPEN):
            pseudo, trace = self.pseudo_points[side], self.line.weights[-side] ** -0.5
            node = np.full(self.order, self.end_nodes[side])
            links = -coupling * np.sqrt(self.approximant.residues) * trace
            ends = own * self.approximant.constant * trace**2
            values = np.r_[ends, links, links, outer * self.approximant.poles]
            places = np.r_[node[0], node, pseudo, pseudo], np.r_[node[0], pseudo, node, pseudo]
            matrix = matrix + sparse.csr_array((values, places), matrix.shape)
        return matrix

    @cached_property
    def exterior(self) -> Matrix:
        return self.boundary(self.turn**POWERS)

    @cached_property
    def dilation(self) -> Matrix:
        """The derivative of H by the logarithm of a factor on all the nodes ρ_j."""
        return self.boundary(POWERS * self.turn**POWERS)

    @cached_property
    def kinetic(self) -> Matrix:
        inner = self.line.sparse_stiffness.tocoo()
        places = inner.row + self.nodes.start, inner.col + self.nodes.start
        return sparse.csr_array((inner.data, places), (self.size, self.size)) + self.exterior

    def free_generator(self) -> Complex:
        return -1j * self.kinetic.toarray()


POWERS = np.array([1, 1.5, 2])
"""Of a factor on the nodes ρ_j, that b₀, √b_k and η_k² take."""


class Operator:
    """Its unknowns are the entries of the padded grid, but for those on or in a hard wall."""

    def __init__(self, axes: Sequence[RotatedAxis], potential: NDArray, accuracy: float) -> None:
        """`potential` is on the padded grid. `accuracy` is what eigenvectors are to have."""
        self.axes, self.grid_potential, self.accuracy = list(axes), potential, accuracy
        self.entries = free_entries(axes, potential)
        self.potential = potential.ravel()[self.entries]
        self.nodes = tuple(axis.nodes for axis in axes)
        self.is_leaky = any(axis.turn != 1 for axis in axes)
        self.is_real = np.isrealobj(potential) and not self.is_leaky

    @cached_property
    def is_node(self) -> NDArray:
        marks = np.zeros(self.grid_potential.shape, bool)
        marks[self.nodes] = True
        return marks.ravel()[self.entries]

    @cached_property
    def kinetic(self) -> Matrix:
        return sum_over_axes([axis.kinetic for axis in self.axes], self.entries)

    def resolvent(self, shift: complex | NDArray) -> Resolvent:
        """The product with (H − σ)⁻¹, where each unknown may have a shift σ of its own."""
        diagonal = self.potential - (np.real(shift) if self.is_real else shift)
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


class FrozenOperator:
    """H in the box alone, with the boundary condition that belongs to one fixed energy.

    It has no continuum, and as many eigenvalues below that energy as H has.
    """

    def __init__(self, whole: Operator, energy: complex) -> None:
        self.whole, self.energy = whole, energy
        self.potential, self.is_real, self.accuracy = whole.potential, whole.is_real, whole.accuracy

    def resolvent(self, shift: complex) -> Resolvent:
        is_node = self.whole.is_node
        solve = self.whole.resolvent(np.where(is_node, shift, self.energy))
        return lambda vector: is_node * solve(is_node * vector)
