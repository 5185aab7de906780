"""The stepping loop: it draws levels from the four blocks and keeps what a solution needs."""

import numpy as np

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.methods.contract import Progress, Request, Series, Solution, check_finite
from schrodinger_tbc.methods.monitor import Monitor
from schrodinger_tbc.methods.stepping.interior import Batch
from schrodinger_tbc.methods.stepping.reference import Factors
from schrodinger_tbc.methods.stepping.stepper import Stepper, batches
from schrodinger_tbc.problems.exact import ExactSolution
from schrodinger_tbc.space.grid import PARITIES, Grid
from schrodinger_tbc.space.norms import separable_squared_norms
from schrodinger_tbc.space.tensor import root_weights


class Observer:
    def __init__(self, grid: Grid, request: Request, monitor: Monitor, progress: Progress) -> None:
        self.grid, self.times, self.monitor, self.progress = grid, request.times, monitor, progress
        # Squared norms of the field, of its error and of the exact solution.
        self.energy, self.misfit, self.exact_energy = np.zeros((3, len(self.times)))
        self.slots = {level: slot for slot, level in enumerate(request.snapshot_levels)}
        self.snapshots = np.empty((len(self.slots), *request.points), complex)

    def follow(self, blocks: list[Stepper], exact: ExactSolution | None) -> Solution:
        self.progress.begin("", len(self.times))
        factors = [Factors(exact, *pair) for pair in enumerate(self.grid.axes)]
        kept = self.monitor.levels.union(self.slots)
        for start, stop in batches(len(self.times), kept):
            times, energy, misfit = (x[start:stop] for x in (self.times, self.energy, self.misfit))
            left, right = (each(times) for each in factors)
            for block, (p, q) in zip(blocks, PARITIES, strict=True):
                block.march(Batch(start, stop, left[p], right[q], energy, misfit))
            self.exact_energy[start:stop] = separable_squared_norms(*left, *right)
            check_finite(energy + misfit, times)
            if (last := stop - 1) in kept:
                self.keep(last, self.grid.to_points([block.field(last) for block in blocks]))
            self.progress.advance(stop - start)
        series = Series(self.energy / self.energy[0])
        if exact:
            error, own = (self.misfit / self.energy[0]) ** 0.5, self.exact_energy
            series = series._replace(error=error, exact_energy=own / own[0])
        return Solution(self.monitor.lines, series, self.snapshots)

    def keep(self, level: int, values: Complex) -> None:
        if level in self.slots:
            self.snapshots[self.slots[level]] = values
        if level in self.monitor.levels:
            self.monitor.look(values * root_weights(self.monitor.lines))
