"""The stepping loop: it draws levels from the four blocks and keeps what a solution needs."""

from collections.abc import Iterator

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.arrays import Split, join
from schrodinger_tbc.methods.contract import Progress, Request, check_finite
from schrodinger_tbc.methods.fixed import Watch
from schrodinger_tbc.problems.exact import ExactSolution
from schrodinger_tbc.space.grid import PARITIES, Grid
from schrodinger_tbc.space.norms import GROUP, separable_squared_norms, squared_norms
from schrodinger_tbc.space.tensor import root_weights

BATCH = 32
"""Levels that one block takes while it is in cache, and that share a transform of the factors."""


class Observer:
    def __init__(self, grid: Grid, request: Request, watch: Watch, progress: Progress) -> None:
        self.grid, self.times, self.watch, self.progress = grid, request.times, watch, progress
        # Squared norms of the field, of its error and of the exact solution.
        self.energy, self.misfit, self.exact_energy = np.zeros((3, len(self.times)))
        self.slots = {level: slot for slot, level in enumerate(request.snapshot_levels)}
        self.snapshots = np.empty((len(self.slots), *request.points), complex)

    def follow(self, blocks: list[Iterator[Split]], exact: ExactSolution | None) -> None:
        self.progress.begin("", len(self.times))
        for start in range(0, len(self.times), BATCH):
            batch = slice(start, min(start + BATCH, len(self.times)))
            left, right = (self.modal_factors(exact, axis, self.times[batch]) for axis in (0, 1))
            kept: dict[int, list[Complex]] = {}
            for block, (p, q) in zip(blocks, PARITIES, strict=True):
                norms = []
                for level, a, b in zip(range(start, batch.stop), left[p], right[q], strict=True):
                    field = next(block)
                    norms.append(squared_norms(field, a, b))
                    if level in self.slots or level in self.watch.levels:
                        kept.setdefault(level, []).append(join(field))
                energy, misfit = np.transpose(norms)
                self.energy[batch] += energy
                self.misfit[batch] += misfit
            self.exact_energy[batch] = separable_squared_norms(*left, *right)
            check_finite(self.energy[batch] + self.misfit[batch], self.times[batch])
            for level, fields in kept.items():
                self.keep(level, self.grid.to_points(fields))
            self.progress.advance(batch.stop - start)

    def keep(self, level: int, values: Complex) -> None:
        if level in self.slots:
            self.snapshots[self.slots[level]] = values
        if level in self.watch.levels:
            self.watch.look(values * root_weights(self.watch.lines))

    def modal_factors(self, exact: ExactSolution | None, axis: int, times: Real) -> list[Split]:
        """The exact solution's factors on one axis, by parity, filled up to whole groups."""
        along = self.grid.axes[axis]
        if exact is None:
            return [np.zeros((len(times), 0, 2, len(modes))) for modes in along.modes]
        factors = exact.factors(axis, along.points, times)
        if missing := -factors.shape[1] % GROUP:
            factors = np.pad(factors, [(0, 0), (0, missing), (0, 0), (0, 0)])
        return along.to_modes(factors)
