"""The stepping loops: they draw levels from a method and keep what a run's file needs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from schrodinger_tbc.compiled.arrays import Complex, Real, Split, join
from schrodinger_tbc.errors import RunError
from schrodinger_tbc.problems.exact import ExactSolution
from schrodinger_tbc.space.grid import PARITIES, Grid
from schrodinger_tbc.space.norms import GROUP, separable_squared_norms, squared_norms

Progress = Callable[[int], object]
"""Told how many more levels are done."""

BATCH = 32
"""Levels that one block takes while it is in cache, and that share a transform of the factors."""


@dataclass
class Observer:
    grid: Grid
    times: Real
    snapshot_levels: list[int]
    progress: Progress

    def __post_init__(self) -> None:
        # Squared norms of the field, of its error and of the exact solution.
        self.energy, self.misfit, self.exact_energy = np.zeros((3, len(self.times)))
        self.slots = {level: slot for slot, level in enumerate(self.snapshot_levels)}
        self.snapshots = np.empty((len(self.slots), *map(len, self.grid.points)), complex)

    def follow_blocks(self, blocks: list[Iterator[Split]], exact: ExactSolution | None) -> None:
        for start in range(0, len(self.times), BATCH):
            batch = slice(start, min(start + BATCH, len(self.times)))
            left, right = (self.modal_factors(exact, axis, self.times[batch]) for axis in (0, 1))
            kept: dict[int, list[Complex]] = {}
            for block, (p, q) in zip(blocks, PARITIES, strict=True):
                norms = []
                for level, a, b in zip(range(start, batch.stop), left[p], right[q], strict=True):
                    field = next(block)
                    norms.append(squared_norms(field, a, b))
                    if level in self.slots:
                        kept.setdefault(level, []).append(join(field))
                energy, misfit = np.transpose(norms)
                self.energy[batch] += energy
                self.misfit[batch] += misfit
            self.exact_energy[batch] = separable_squared_norms(*left, *right)
            for level, fields in kept.items():
                self.snapshots[self.slots[level]] = self.grid.to_points(fields)
            self.finish(batch)

    def follow_values(self, levels: Iterator[Complex]) -> None:
        for level in range(len(self.times)):
            values = next(levels)
            self.energy[level] = self.grid.squared_norm(values)
            if level in self.slots:
                self.snapshots[self.slots[level]] = values
            self.finish(slice(level, level + 1))

    def modal_factors(self, exact: ExactSolution | None, axis: int, times: Real) -> list[Split]:
        """The exact solution's factors on one axis, by parity, filled up to whole groups."""
        along = self.grid.axes[axis]
        if exact is None:
            return [np.zeros((len(times), 0, 2, len(modes))) for modes in along.modes]
        factors = exact.factors(axis, along.points, times)
        if missing := -factors.shape[1] % GROUP:
            factors = np.pad(factors, [(0, 0), (0, missing), (0, 0), (0, 0)])
        return along.to_modes(factors)

    def finish(self, batch: slice) -> None:
        finite = np.isfinite(self.energy[batch] + self.misfit[batch])
        if not finite.all():
            time = self.times[batch][finite.argmin()]
            raise RunError(f"the result is not finite at t = {time:g}")
        self.progress(len(finite))
