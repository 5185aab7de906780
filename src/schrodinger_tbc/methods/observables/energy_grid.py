"""The few energies at which a run transforms its traces, in order to know them at many."""

import math

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.contract import Energies
from schrodinger_tbc.space.line import spread

WIDEST = 32
"""In units of 2π/t_max, the most that one energy stands for when errors are summed."""
ENTRIES = 2**15
"""Of the interpolation's matrix at once, so that they stay in cache."""


def widths_of(energies: Real, t_max: float) -> Real:
    """Of the intervals that ascending energies stand for."""
    resolution = 2 * np.pi / t_max
    gaps = np.gradient(energies) if len(energies) > 1 else np.array([resolution])
    return np.minimum(gaps, WIDEST * resolution)


class EnergyGrid:
    """Chebyshev's points, or the wanted energies themselves if those are fewer.

    A transform over (0, t_max) is e^{iE·t_max/2} times a function that turns by at most t_max/2 to
    a unit of E. If that comes to z radians on half of the range, a little over z points hold it.
    """

    def __init__(self, wanted: Real, t_max: float, offset: complex = 0) -> None:
        """`offset` is added to each energy."""
        self.nodes, self.t_max = np.unique(wanted), t_max
        low, high = self.nodes[[0, -1]]
        z = (high - low) * t_max / 4
        count = math.ceil(z + 8 * z ** (1 / 3) + 6)  # Bessel's J_count(z) is then below 1e-11.
        self.is_interpolated = count < len(self.nodes)
        if self.is_interpolated:
            angles = np.pi * (np.arange(count) + 0.5) / count
            self.nodes = spread(-np.cos(angles), (low, high))
            self.barycentric = (-1.0) ** np.arange(count) * np.sin(angles)
        self.energies = Energies(self.nodes + offset, widths_of(self.nodes, t_max))

    def at(self, wanted: Real, transforms: Complex) -> Complex:
        """From (node, row, column) to (row, energy, column), for energies on (row, energy)."""
        rows, count = wanted.shape
        if not self.is_interpolated:
            return transforms[np.searchsorted(self.nodes, wanted), np.arange(rows)[:, None]]
        # Beside a node its own term outweighs the rest, but on it that would be infinite.
        nudge = np.spacing(abs(self.nodes).max())
        wanted = wanted + nudge * np.isin(wanted, self.nodes)
        columns = np.ones((rows, len(self.nodes), transforms.shape[2] + 1), complex)
        columns[..., 1:] = np.moveaxis(transforms, 0, 1) * self.turn(self.nodes).conj()[:, None]
        columns *= self.barycentric[:, None]
        sums = np.empty((rows, count, columns.shape[2]), complex)
        across = max(ENTRIES // len(self.nodes), 1)
        down = max(across // count, 1)
        for i in (slice(start, start + down) for start in range(0, rows, down)):
            for j in (slice(start, start + across) for start in range(0, count, across)):
                terms = wanted[i, j, None] - self.nodes
                sums[i, j] = (np.reciprocal(terms, terms) @ columns[i].view(float)).view(complex)
        return sums[..., 1:] * (self.turn(wanted) / sums[..., 0].real)[..., None]

    def turn(self, energies: NDArray) -> Complex:
        return np.exp(0.5j * self.t_max * (energies - self.nodes[0]))
