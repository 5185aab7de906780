"""All the detail of an expression along some lines, by dividing each cell that may hold any."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.inputs.enclosures.intervals import Interval
from schrodinger_tbc.inputs.enclosures.watched import (
    Watched,
    hides,
    largest_finite,
    local_size,
    may_vanish,
)

FIRST_CELLS, MAX_CELLS = 64, 2**17
BREAK_PARTS, PANEL_PARTS = 32, 4
"""Into which a cell is divided. Breaks are only to be located, but panels may become elements."""
FLAT_CELLS, FLAT_WIDTH = 256, 1e-10
"""So many cells in a row, each below this share of the line, hold a zero that rounding has
flattened, as it does that of 1 − cos x. They are not divided further."""
FINEST_PANEL = 1e-12
"""Of the line."""
NODES = chebyshev.chebpts1(12)
TOP_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(NODES, len(NODES) - 1))[-2:].T
RESOLVED = 1e-4
"""Of a profile's size, the highest coefficients that a panel may leave."""


class TooManyCellsError(Exception):
    """The expression has too much detail, or its enclosures are too wide, to be followed."""


class Lines:
    """Along one variable, through each of some anchors. A cell is a row (line, low, high)."""

    def __init__(
        self, watched: Watched, variable: int, ends: Sequence[float], anchors: Real
    ) -> None:
        self.watched, self.variable, self.ends, self.anchors = watched, variable, ends, anchors
        self.rounding = 4 * np.spacing(max(map(abs, ends)))
        self.whole = np.array([(line, *ends) for line in range(len(anchors))], float)

    def others(self, cells: Real) -> dict[int, Real]:
        return dict(enumerate(self.anchors[cells[:, 0].astype(int)].T))

    def enclosures(self, steps: Sequence[int], cells: Real) -> list[Interval]:
        variables = {index: Interval(x, x) for index, x in self.others(cells).items()}
        return self.watched.enclosures(steps, variables | {self.variable: Interval(*cells.T[1:])})

    def breaks(self, switches: Sequence[int]) -> Real:
        """Rows (line, place) for the zeros of the switches, to rounding."""
        cells, found = self.whole, [np.empty((0, 3))]
        if not (switches := self.watched.depending_on(switches, self.variable)):
            return np.empty((0, 2))
        while len(cells) and (width := (cells[:, 2] - cells[:, 1]).max()) > self.rounding:
            if width < FLAT_WIDTH * np.ptp(self.ends):
                _, counts = self.joined(cells)
                is_flat = np.repeat(counts > FLAT_CELLS, counts)
                cells, found = cells[~is_flat], [*found, cells[is_flat]]
            cells = divided(cells, BREAK_PARTS)
            cells = cells[np.any([may_vanish(s) for s in self.enclosures(switches, cells)], axis=0)]
        cells = np.vstack([*found, cells])
        return self.joined(cells[np.lexsort(cells.T[1::-1])])[0]

    def joined(self, cells: Real) -> tuple[Real, NDArray]:
        """Return rows (line, middle) for the runs of cells that touch, and the cells in each."""
        is_first = np.ones(len(cells), bool)
        is_first[1:] = (cells[1:, 1] - cells[:-1, 2] > self.rounding) | (np.diff(cells[:, 0]) > 0)
        first, last = cells[is_first], cells[np.roll(is_first, -1)]
        counts = np.diff(np.flatnonzero(is_first), append=len(cells))
        return np.c_[first[:, 0], (first[:, 1] + last[:, 2]) / 2], counts

    def narrow_panels(self, profiles: Sequence[int], breaks: Real) -> Real:
        """The cells, finer than the first, on which polynomials of low degree fit the profiles."""
        if not (profiles := self.watched.depending_on(profiles, self.variable)):
            return np.empty((0, 3))
        even = np.linspace(self.ends[0], self.ends[1], FIRST_CELLS + 1)
        edges = [np.union1d(even, breaks[breaks[:, 0] == line, 1]) for line in self.whole[:, 0]]
        cells = np.vstack(
            [np.c_[np.full(len(x) - 1, j), x[:-1], x[1:]] for j, x in enumerate(edges)]
        )
        finest = max(FINEST_PANEL * (self.ends[1] - self.ends[0]), 1e3 * self.rounding)
        largest, found, is_first = dict[int, float](), [np.empty((0, 3))], True
        while len(cells):
            is_coarse = self.misses(profiles, cells, largest) & (cells[:, 2] - cells[:, 1] > finest)
            found += [] if is_first else [cells[~is_coarse]]
            cells, is_first = divided(cells[is_coarse], PANEL_PARTS), False
        return np.vstack(found)

    def misses(self, profiles: Sequence[int], cells: Real, largest: dict[int, float]) -> NDArray:
        """Whether each cell's samples miss anything. `largest` keeps each profile's first size."""
        points = {index: x[:, None] for index, x in self.others(cells).items()}
        points[self.variable] = (cells[:, 1:2] * (1 - NODES) + cells[:, 2:] * (1 + NODES)) / 2
        pairs = zip(
            self.enclosures(profiles, cells), self.watched.samples(profiles, points), strict=True
        )
        missed = np.zeros(len(cells), bool)
        with np.errstate(all="ignore"):
            for index, (enclosure, samples) in enumerate(pairs):
                largest[index] = max(largest.get(index, 0), largest_finite(samples))
                size = local_size(samples, largest[index])
                missed |= abs(samples @ TOP_COEFFICIENTS).max(axis=1) > RESOLVED * size
                missed |= hides(enclosure, samples, size)
        return missed


def divided(cells: Real, parts: int) -> Real:
    if len(cells) * parts > MAX_CELLS:
        raise TooManyCellsError
    edges = cells[:, 1:2] + (cells[:, 2:] - cells[:, 1:2]) * (np.arange(parts + 1) / parts)
    edges[:, -1] = cells[:, 2]
    return np.c_[np.repeat(cells[:, 0], parts), edges[:, :-1].ravel(), edges[:, 1:].ravel()]
