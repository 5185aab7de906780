"""A field that needs no splitting, as a core times a matrix of columns on each axis.

Each axis's flow acts on its own columns alone, so any time is reached exactly, and packets, which
need few columns, are cheap.
"""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.approximant import OMEGA
from schrodinger_tbc.methods.propagation.flow import Ladder
from schrodinger_tbc.methods.propagation.grid import Grid
from schrodinger_tbc.space.tensor import along, along_each, others

Factors = list[Complex]
"""For each axis, its columns on (entry, column), or in a batch on (time, entry, column)."""
BATCH_COLUMNS, LONGEST_BATCH = 256, 32
"""A matrix product with few columns is slow, so several times are advanced together."""


class Factored:
    def __init__(self, grid: Grid, unit: float) -> None:
        self.grid, self.unit = grid, unit
        ladders = {flow: Ladder(flow, unit) for flow in grid.flows}
        self.ladders = [ladders[flow] for flow in grid.flows]
        self.core, self.start = grid.initial, []
        for index, axis in enumerate(grid.axes):
            basis = column_space(np.moveaxis(self.core, index, 0).reshape(len(axis.line), -1))
            self.core = along(index, basis.conj().T, self.core)
            self.start.append(np.zeros((axis.size, basis.shape[1]), complex))
            self.start[-1][axis.nodes] = basis
        self.doublings = int(
            math.log2(np.clip(BATCH_COLUMNS / max(self.core.shape), 1, LONGEST_BATCH))
        )

    def at(self, times: Iterable[float]) -> Iterator[Complex]:
        """The scaled values at the nodes, at ascending times."""
        factors, reached = self.start, 0.0
        for t in times:
            units = t / self.unit
            if abs(units - round(units)) <= 4 * np.finfo(float).eps * units:
                units = round(units)
            pairs = zip(self.ladders, factors, strict=True)
            factors, reached = [ladder.advance(f, units - reached) for ladder, f in pairs], units
            yield along_each(self.at_nodes(factors), self.core)

    def batches(self, factors: Factors, k: int, count: int) -> Iterator[Factors]:
        """The factors at `count` times, which are 2^k units apart and begin with their own."""
        doublings = min(self.doublings, (count - 1).bit_length())
        wide = factors
        for rung in range(k, k + doublings):
            wide = [np.hstack(pair) for pair in zip(wide, self.step(wide, rung), strict=True)]
        for start in range(0, count, 2**doublings):
            wide = self.step(wide, k + doublings) if start else wide
            yield [
                f.reshape(len(f), 2**doublings, -1).swapaxes(0, 1)[: count - start] for f in wide
            ]

    def step(self, factors: Factors, k: int) -> Factors:
        return [ladder.climb(f, k) for ladder, f in zip(self.ladders, factors, strict=True)]

    def at_nodes(self, factors: Factors) -> Factors:
        return [f[..., nodes, :] for f, nodes in zip(factors, self.grid.nodes, strict=True)]

    def energies(self, batch: Factors) -> Real:
        grams = [f.conj().swapaxes(1, 2) @ f for f in self.at_nodes(batch)]
        return (
            contract(self.core, grams).reshape(len(batch[0]), -1) @ self.core.conj().ravel()
        ).real

    def fluxes(self, batch: Factors) -> Real:
        """2 Re(ω F T̄), integrated over each side, on (time, side)."""
        inside, fluxes = self.at_nodes(batch), []
        if len(inside) > 2:  # A face is large, and triangular factors give the same integrals.
            inside = list(map(triangular, inside))
        for index, probes in enumerate(self.grid.probes):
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
