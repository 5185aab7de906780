"""A state in Tucker's form: a core, times a matrix of columns on each axis.

Each axis's exponential acts on its own columns alone, so any time is reached exactly. Packets need
few columns, and so are cheap.
"""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from typing import Self

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.boundary.approximant import OMEGA
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.propagators.exact import ExactState, Factors
from schrodinger_tbc.problems.edges import INFINITE
from schrodinger_tbc.space.tensor import along, along_each, norm, others

FIRST_COLUMNS = 24


class TuckerState(ExactState):
    def __init__(
        self, system: System, initial: Complex, unit: float, negligible: float = 0.0
    ) -> None:
        """Columns that hold a `negligible` share of the norm are left out."""
        self.system, self.unit = system, unit
        self.fastest = max(line.fastest for line in system.lines) ** 2
        self.exponentials = [each.dyadic(unit) for each in system.generators]
        self.core, self.start = initial, []
        for index, axis in enumerate(system.axes):
            is_free = system.potential.axis_parts[index][1:-1, None].real < INFINITE
            columns = np.moveaxis(self.core, index, 0).reshape(len(axis.line), -1)
            basis = column_space(columns * is_free, negligible)
            self.core = along(index, basis.conj().T, self.core)
            self.start.append(np.zeros((axis.size, basis.shape[1]), complex))
            self.start[-1][axis.nodes] = basis

    def with_unit(self, unit: float) -> Self:
        other = copy(self)
        other.unit, other.exponentials = unit, [g.dyadic(unit) for g in self.system.generators]
        return other

    def values(self, factors: Factors) -> Complex:
        """The scaled values at the nodes."""
        return along_each(self.at_nodes(factors), self.core)

    def at_nodes(self, factors: Factors) -> Factors:
        return [f[..., nodes, :] for f, nodes in zip(factors, self.system.nodes, strict=True)]

    def energies(self, batch: Factors) -> Real:
        return self.quadratic_form([f.conj().swapaxes(1, 2) @ f for f in self.at_nodes(batch)])

    def quadratic_form(self, grams: Factors) -> Real:
        """⟨core|G₁ ⊗ G₂ ⊗ …|core⟩, for a batch of matrices on each axis."""
        products = contract(self.core, grams).reshape(len(grams[0]), -1)
        return (products @ self.core.conj().ravel()).real

    def loss_rates(self, batch: Factors) -> Real:
        return np.c_[self.fluxes(batch), self.absorption(batch)]

    def absorption(self, batch: Factors) -> Real:
        """−2 ∫ Im V |u|², summed over V's parts along the axes."""
        inside, rate = self.at_nodes(batch), np.zeros(len(batch[0]))
        for index, part in enumerate(self.system.potential.axis_parts):
            if part.imag.any():
                weighted = [*inside]
                weighted[index] = -2 * part[1:-1, None].imag * inside[index]
                pairs = zip(inside, weighted, strict=True)
                rate += self.quadratic_form([f.conj().swapaxes(1, 2) @ g for f, g in pairs])
        return rate

    def fluxes(self, batch: Factors) -> Real:
        """2 Re(ω F T̄), integrated over each side, on (time, side)."""
        inside = self.at_nodes(batch)
        if len(inside) > 2:  # A face is large, and triangular factors give the same integrals.
            inside = list(map(triangular, inside))
        products = [np.vecdot(f[:, :, 0], f[:, :, 1]) for f in self.faces(batch, inside)]
        return 2 * (OMEGA * np.hstack(products)).real

    def faces(self, batch: Factors, inside: Factors) -> Iterator[Complex]:
        """For each axis, on (time, end, T or F, the other axes' rows of `inside`)."""
        for index, probes in enumerate(self.system.probes):
            probed = probes.reshape(4, -1) @ batch[index]
            rest = [inside[other] for other in others(index, len(batch))]
            faces = contract(np.moveaxis(self.core, index, 0), [probed, *rest])
            yield faces.reshape(len(probed), 2, 2, -1)

    def traces(self, batch: Factors, sides: Iterable[int]) -> Complex:
        """On (time, trace)."""
        faces = list(self.faces(batch, self.at_nodes(batch)))
        return np.hstack([faces[s // 2][:, s % 2].reshape(len(batch[0]), -1) for s in sides])


def triangular(matrix: Complex) -> Complex:
    """R of the QR factorisation, whose columns have the same inner products as the matrix's."""
    return np.asarray(np.linalg.qr(matrix, mode="r"))


def column_space(matrix: Complex, negligible: float) -> Complex:
    """An orthonormal basis, without the directions that hold a negligible share, or only rounding.

    A random combination of columns has the same range, so a matrix of low rank needs only a few.
    """
    least = max(negligible, len(matrix) * np.finfo(float).eps)
    count = FIRST_COLUMNS
    while 2 * count < min(matrix.shape):
        mixed = matrix @ np.random.default_rng(0).normal(size=(matrix.shape[1], count))
        span = np.linalg.qr(mixed).Q
        if norm(matrix - span @ (within := span.conj().T @ matrix)) <= least * norm(matrix):
            return span @ leading_columns(within, least)
        count *= 3
    return leading_columns(matrix, least)


def leading_columns(matrix: Complex, least: float) -> Complex:
    if matrix.shape[1] > len(matrix):
        matrix = triangular(matrix.T).T
    basis, sizes, _ = np.linalg.svd(matrix, full_matrices=False)
    return basis[:, sizes >= least * sizes[0]]


def contract(core: Complex, matrices: Sequence[Complex]) -> Complex:
    """The core times a matrix on each axis, for a batch of them. Each result is flattened."""
    result = core[None]
    for matrix in matrices:
        columns = result.reshape(len(result), matrix.shape[2], -1)
        result = columns.swapaxes(1, 2) @ matrix.swapaxes(1, 2)
    return result
