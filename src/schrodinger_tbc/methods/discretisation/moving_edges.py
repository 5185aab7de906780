"""The projection of a V whose edges move.

A quadrature places a straight edge only to within one of its cells. As the edge passes them, V
would jitter and shake the field. So the cells that hold such an edge are sampled again, finely.
Along a curved edge the errors average out by themselves.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.discretisation.projection import SLAB, Projection
from schrodinger_tbc.problems.edges import INFINITE
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.space.line import midpoints
from schrodinger_tbc.space.tensor import along

CELL_SAMPLES = {1: 64, 2: 32}
"""In a cell beside an edge, by the number of axes."""
ABRUPT, FAINT = 4, 1e-3
"""An edge makes so many times the change of the calmer of its two neighbours, and more than this
share of the largest change."""
LINE_STRIDE = 24
"""An edge is straight if it lies in the same cell on two lines that are so many points apart."""


def projected(projection: Projection, function: SpatialFunction, times: Real) -> Iterator[NDArray]:
    """Yield the framed values at each time."""
    axes = [rule.points for rule in projection.rules]
    together = max(SLAB // math.prod(map(len, axes)), 1)
    for start in range(0, len(times), together):
        some = times[start : start + together]
        values = np.require(function.at_times(axes, some), requirements="W")
        for axis, rule in enumerate(projection.rules):
            if (cells := straight_edges(values, axis)).size:
                shares = midpoints(CELL_SAMPLES[len(axes)], (0, 1))
                x = rule.bounds[cells, None] + np.outer(np.diff(rule.bounds)[cells], shares)
                fine = function.at_times([*axes[:axis], x.ravel(), *axes[axis + 1 :]], some)
                fine = np.moveaxis(fine, axis + 1, -1)
                means = fine.reshape(*fine.shape[:-1], *x.shape).mean(axis=-1)
                np.moveaxis(values, axis + 1, -1)[..., cells] = means
        for axis, matrix in enumerate(projection.matrices):
            values = along(axis + 1, matrix, values)
        yield from values


def straight_edges(values: NDArray, axis: int) -> NDArray:
    """Return the points beside edges that lie across an axis, for values on (time, x1, …)."""
    lines = np.moveaxis(values, axis + 1, -1).reshape(len(values), -1, values.shape[axis + 1])
    changes = abs(np.diff(lines[:, ::LINE_STRIDE]))
    calm = np.minimum(np.roll(changes, 1, -1), np.roll(changes, -1, -1))
    is_edge = changes > np.maximum(
        ABRUPT * calm, FAINT * changes.max(where=changes < INFINITE, initial=0)
    )
    is_straight = is_edge & np.roll(is_edge, 1, axis=1)
    (gaps,) = np.nonzero(is_straight.any(axis=(0, 1)))
    return np.union1d(gaps, gaps + 1)
