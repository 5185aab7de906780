"""A static linear system y′ = Ly on elements, as one sparse matrix."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from schrodinger_tbc.arrays import Complex, Matrix, Real
from schrodinger_tbc.methods.discretisation.axis import PaddedAxis, TransparentAxis
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.problems.edges import INFINITE
from schrodinger_tbc.space.elements import Elements
from schrodinger_tbc.space.tensor import outer


class SparseSystem:
    """Its unknowns are the entries of the padded grid, but for those on or in a hard wall."""

    def __init__(self, system: System, t: float = 0.0) -> None:
        """With V as it is at the time t."""
        self.system, framed = system, system.potential.remainder(t)
        potential = np.zeros(system.shape) if framed is None else system.extended(framed)
        self.entries = free_entries(system.axes, potential)
        self.potential = potential.ravel()[self.entries]
        self.is_node = system.node_marks(slice(None))[self.entries] > 0

    @cached_property
    def generator(self) -> Matrix:
        """L."""
        free = sum_over_axes(list(map(axis_generator, self.system.axes)), self.entries)
        return free - sparse.diags_array(1j * self.potential)

    def resolvent(self, shift: complex) -> Callable[[Complex], Complex]:
        """The product with (σ − L)⁻¹."""
        return factorised(shift * sparse.eye_array(len(self.entries)) - self.generator)

    def padded(self, unknowns: Complex) -> Complex:
        """The whole flattened grid."""
        padded = np.zeros(math.prod(self.system.shape), complex)
        padded[self.entries] = unknowns
        return padded

    def values(self, unknowns: Complex) -> Complex:
        """The scaled values at the nodes."""
        return self.padded(unknowns).reshape(self.system.shape)[self.system.nodes]

    @cached_property
    def probes(self) -> list[tuple[Matrix, Matrix]]:
        """For each side, the matrices that give T and F at its nodes."""
        pairs = side_probes(self.system)
        return [(t[:, self.entries].tocsr(), f[:, self.entries].tocsr()) for t, f in pairs]

    @property
    def absorption(self) -> NDArray:
        """Each unknown's rate of loss of its square in the box."""
        return -2 * self.potential.imag * self.is_node


def side_probes(system: System) -> list[tuple[Matrix, Matrix]]:
    """For each side, the matrices that give T and F at its nodes from the flattened grid."""
    places = np.arange(math.prod(system.shape)).reshape(system.shape)

    def probe(axis: int, row: Real) -> Matrix:
        (used,), nodes = np.nonzero(row), system.nodes
        face = places[*nodes[:axis], :, *nodes[axis + 1 :]].take(used, axis)
        columns = np.moveaxis(face, axis, -1)
        count = math.prod(system.points) // system.points[axis]
        entries = np.tile(row[used], count), columns.ravel(), len(used) * np.arange(count + 1)
        return sparse.csr_array(entries, (count, places.size))

    return [
        (probe(axis, trace), probe(axis, force))
        for axis, ends in enumerate(system.probes)
        for trace, force in ends
    ]


def free_entries(axes: Sequence[PaddedAxis], potential: NDArray) -> NDArray:
    """The places of the unknowns in the flattened grid."""
    is_free = outer(~np.isin(np.arange(axis.size), axis.walls) for axis in axes) > 0
    return np.flatnonzero(is_free & (abs(potential) < INFINITE))


def sum_over_axes(matrices: Sequence[Matrix], entries: NDArray) -> Matrix:
    """Of one matrix along each axis, on some entries of the flattened grid."""
    # SciPy's kronsum lets its first matrix act on the fastest index.
    return reduce(sparse.kronsum, matrices[::-1]).tocsr()[entries][:, entries]


def factorised(matrix: Matrix) -> Callable[[Complex], Complex]:
    """The product with its inverse."""
    return lu_factors(matrix).solve


def is_positive_definite(symmetric: Matrix) -> bool:
    """By Sylvester's law, it is if all its pivots are positive."""
    return bool((lu_factors(symmetric).U.diagonal() > 0).all())


def lu_factors(matrix: Matrix) -> Any:
    """SuperLU's. The pattern is symmetric, and pivoting would only add to it."""
    from scipy.sparse.linalg import splu  # Its import would slow every other solve.

    options = {"SymmetricMode": True}
    return splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)


def axis_generator(axis: PaddedAxis) -> Matrix:
    assert isinstance(axis, TransparentAxis) and isinstance(axis.line, Elements)
    placed = sparse.eye_array(axis.size).tocsr()
    matrix = -1j * (placed[axis.nodes].T @ axis.line.sparse_stiffness @ placed[axis.nodes])
    for entries, block in axis.boundary_blocks():
        matrix = matrix + placed[entries].T @ sparse.csr_array(block) @ placed[entries]
    return matrix
