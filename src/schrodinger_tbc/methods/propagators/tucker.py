"""A state in Tucker's form: a core, times a matrix of columns on each axis.

Each axis's exponential acts on its own columns alone, so any time is reached exactly. Packets need
few columns, and so are cheap.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.boundary.approximant import OMEGA
from schrodinger_tbc.methods.discretisation.generator import DyadicExponentials
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.space.tensor import along, along_each, others

Factors = list[Complex]
"""For each axis, its columns on (entry, column), or in a batch on (time, entry, column)."""
BATCH_COLUMNS, LONGEST_BATCH = 256, 32
"""A matrix product with few columns is slow, so several times are advanced together."""
SHORT_DIGITS, ROUNDING = 26, 32 * np.finfo(float).eps
"""A time that is so near to one with so few binary digits is taken for it."""


class TuckerState:
    def __init__(self, system: System, initial: Complex, unit: float) -> None:
        self.system, self.unit = system, unit
        distinct = {each: DyadicExponentials(each, unit) for each in system.generators}
        self.exponentials = [distinct[each] for each in system.generators]
        self.core, self.start = initial, []
        for index, axis in enumerate(system.axes):
            basis = column_space(np.moveaxis(self.core, index, 0).reshape(len(axis.line), -1))
            self.core = along(index, basis.conj().T, self.core)
            self.start.append(np.zeros((axis.size, basis.shape[1]), complex))
            self.start[-1][axis.nodes] = basis
        self.doublings = int(
            math.log2(np.clip(BATCH_COLUMNS / max(self.core.shape), 1, LONGEST_BATCH))
        )

    def in_units(self, t: float) -> float:
        """Without the rounding, whose binary digits would each cost a product."""
        mantissa, exponent = math.frexp(t / self.unit)
        short = round(mantissa * 2**SHORT_DIGITS) / 2**SHORT_DIGITS
        is_short = abs(mantissa - short) <= ROUNDING
        return math.ldexp(short if is_short else mantissa, exponent)

    def advanced(self, factors: Factors, units: float) -> Factors:
        return [e.advance(f, units) for e, f in zip(self.exponentials, factors, strict=True)]

    def values(self, factors: Factors) -> Complex:
        """The scaled values at the nodes."""
        return along_each(self.at_nodes(factors), self.core)

    def batches(self, factors: Factors, k: int, count: int) -> Iterator[Factors]:
        """The factors at `count` times, which are 2^k units apart and begin with their own."""
        doublings = min(self.doublings, (count - 1).bit_length())
        wide = factors
        for power in range(k, k + doublings):
            wide = [np.hstack(pair) for pair in zip(wide, self.step(wide, power), strict=True)]
        for start in range(0, count, 2**doublings):
            wide = self.step(wide, k + doublings) if start else wide
            yield [
                f.reshape(len(f), 2**doublings, -1).swapaxes(0, 1)[: count - start] for f in wide
            ]

    def step(self, factors: Factors, k: int) -> Factors:
        return [e.step(f, k) for e, f in zip(self.exponentials, factors, strict=True)]

    def at_nodes(self, factors: Factors) -> Factors:
        return [f[..., nodes, :] for f, nodes in zip(factors, self.system.nodes, strict=True)]

    def energies(self, batch: Factors) -> Real:
        return self.quadratic_form([f.conj().swapaxes(1, 2) @ f for f in self.at_nodes(batch)])

    def quadratic_form(self, grams: Factors) -> Real:
        """⟨core|G₁ ⊗ G₂ ⊗ …|core⟩, for a batch of matrices on each axis."""
        products = contract(self.core, grams).reshape(len(grams[0]), -1)
        return (products @ self.core.conj().ravel()).real

    def loss_rates(self, batch: Factors) -> Real:
        """Of the squared norm, on (time, loss): the flux through each side, then the absorption."""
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
        inside, fluxes = self.at_nodes(batch), []
        if len(inside) > 2:  # A face is large, and triangular factors give the same integrals.
            inside = list(map(triangular, inside))
        for index, probes in enumerate(self.system.probes):
            probed = probes.reshape(4, -1) @ batch[index]
            rest = [inside[other] for other in others(index, len(batch))]
            faces = contract(np.moveaxis(self.core, index, 0), [probed, *rest])
            faces = faces.reshape(len(probed), 2, 2, -1)
            fluxes.append(2 * (OMEGA * np.vecdot(faces[:, :, 0], faces[:, :, 1])).real)
        return np.hstack(fluxes)


def triangular(matrix: Complex) -> Complex:
    """R of the QR factorisation, whose columns have the same inner products as the matrix's."""
    return np.asarray(np.linalg.qr(matrix, mode="r"))


def column_space(matrix: Complex) -> Complex:
    """An orthonormal basis, without the directions that hold only rounding."""
    if matrix.shape[1] > len(matrix):
        matrix = triangular(matrix.T).T
    basis, sizes, _ = np.linalg.svd(matrix, full_matrices=False)
    return basis[:, sizes >= sizes[0] * len(matrix) * np.finfo(float).eps]


def contract(core: Complex, matrices: Sequence[Complex]) -> Complex:
    """The core times a matrix on each axis, for a batch of them. Each result is flattened."""
    result = core[None]
    for matrix in matrices:
        columns = result.reshape(len(result), matrix.shape[2], -1)
        result = columns.swapaxes(1, 2) @ matrix.swapaxes(1, 2)
    return result
