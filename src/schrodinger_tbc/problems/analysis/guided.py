"""A look at a function whose detail is known, so that few samples are needed and none is missed."""

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.problems.analysis.probe import Lines, Probe, best_of_bands, mixed_part
from schrodinger_tbc.problems.function import Detail, SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.space.quadrature import gauss_rule
from schrodinger_tbc.space.tensor import others

BANDS, MAX_PIECES = {1: 1, 2: 8, 3: 3}, {1: 4096, 2: 256, 3: 48}
"""By the number of axes: the lines across each other axis, and the pieces sampled on each."""
FIRST_COUNT, LAST_COUNT = 2**9, 2**14
"""Along a line. The first resolves what needs no panel, and the last is beyond any grid."""
RESOLVED_TAIL = 1e-14
"""Samples resolve V once their spectrum ends below this share of their peak, which is rounding."""


class GuidedProbe(Probe):
    lattice_size = {1: 512, 2: 96, 3: 32}  # noqa: RUF012

    def __init__(
        self, box: Hamiltonian, function: SpatialFunction, detail: Detail, t: float
    ) -> None:
        self.detail, pairs = detail, zip(detail.axes, box.domain, strict=True)
        self.piece_axes = [each.middles(ends, MAX_PIECES[box.dimensions]) for each, ends in pairs]
        self.on_pieces = function(*self.piece_axes, t=t)
        """Once between every two edges of the partitions, so it meets all detail."""
        super().__init__(box, function, t)

    def lines_along(self, axis: int) -> list[Lines]:
        bands, mixed = BANDS[self.values.ndim], abs(mixed_part(self.on_pieces))
        places = self.active_places(axis, bands)
        for index, x in enumerate(self.piece_axes):
            if self.detail.axes[index].edges.size:
                scores = mixed.max(axis=others(index, mixed.ndim))
                places[index] = np.union1d(places[index], x[best_of_bands(scores, bands)])
        if not self.detail.axes[axis].edges.size:
            lines = self.sampled(axis, places, FIRST_COUNT)
            if self.spectrum(lines).tail(np.inf) <= RESOLVED_TAIL * abs(lines.values).max():
                return [lines]
        return [self.with_thin_detail(self.sampled(axis, places, LAST_COUNT))]

    def with_thin_detail(self, lines: Lines) -> Lines:
        """A sample whose cell holds a piece that is thinner than itself becomes the cell's mean."""
        axis, edges = lines.axis, self.detail.axes[lines.axis].edges
        walls = self.along(axis, np.linspace(-1, 1, LAST_COUNT + 1))
        ends = np.union1d(walls, edges[(walls[0] < edges) & (edges < walls[-1])])
        owners = np.searchsorted(walls, ends[:-1], "right") - 1
        thin = np.flatnonzero(np.diff(edges) < np.diff(walls).max())
        touched = np.searchsorted(walls, np.r_[edges[thin], edges[thin + 1]], "right") - 1
        if not (is_taken := np.isin(owners, touched)).any():
            return lines
        points, weights = gauss_rule(ends[:-1][is_taken], ends[1:][is_taken], 3)
        cells, starts = np.unique(np.repeat(owners[is_taken], 3), return_index=True)
        sums = np.add.reduceat(weights[:, None] * self.on_lines(lines, points), starts)
        values = np.moveaxis(lines.values, axis, 0)
        values[cells] = (sums / np.diff(walls)[cells, None]).reshape(-1, *values.shape[1:])
        return lines

    @property
    def lattices(self) -> list[tuple[list[Real], NDArray]]:
        return [*super().lattices, (self.piece_axes, self.on_pieces)]

    @property
    def lowest(self) -> float:
        """On the lattice. A well that is thinner speeds no wave up outside itself."""
        return float(self.values.real.min())

    def breaks(self, axis: int) -> Real:
        return self.detail.axes[axis].edges

    def jumps(self, axis: int) -> Real:
        return self.detail.axes[axis].breaks

    def cuts(self, axis: int) -> Real:
        return self.detail.axes[axis].cuts


def probe_of(
    box: Hamiltonian, function: SpatialFunction, detail: Detail | None, t: float = 0.0
) -> Probe:
    return GuidedProbe(box, function, detail, t) if detail else Probe(box, function, t)
