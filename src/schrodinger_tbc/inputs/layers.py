"""Samples that state jumps and layers. Each function works along the values' first axis."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real

JUMP = 20
"""A change or a slope between two samples that is so many times its neighbours' is a jump."""
NARROW_GAP = 1e-3
"""Of the gaps beside it. A ramp that is narrower differs from a step by the square of this."""
EVEN_SPACING = 0.02
"""Of the spacing. Even coordinates that were printed with few digits vary by less."""
OUTER_LAYER = 0.1
"""Of an axis, the thickness that is given to the layer beyond a jump at its very end."""


def is_even(x: Real) -> bool:
    return bool(np.ptp(np.diff(x)) <= EVEN_SPACING * np.diff(x).max())


def pieces_of(x: Real) -> list[slice]:
    """Return the runs of samples that no repeated coordinate parts."""
    return [slice(*ends) for ends in pairwise([0, *np.flatnonzero(np.diff(x) == 0) + 1, len(x)])]


def changes(values: NDArray) -> Real:
    """Return the largest change from each sample to the next."""
    return abs(np.diff(values, axis=0)).max(axis=tuple(range(1, values.ndim)))


def is_layer(x: Real, values: NDArray) -> bool:
    """Whether a piece is linear between its rows: it has two, or level and sloping parts alternate.

    Even samples are pixels, and never say where a slope begins.
    """
    is_level = changes(values) == 0
    return len(x) <= 2 or bool((is_level[1:] != is_level[:-1]).all() and not is_even(x))


def is_stack(x: Real, values: NDArray) -> bool:
    """Whether every piece is level or linear between its rows."""
    return all(is_layer(x[p], values[p]) or not changes(values[p]).any() for p in pieces_of(x))


def is_layered(x: Real, values: NDArray) -> bool:
    """Whether its rows state where jumps or layers begin and end."""
    return len(pieces_of(with_sharp_jumps(x, values))) > 1 or is_layer(x, values)


def with_sharp_jumps(x: Real, values: NDArray) -> Real:
    """Return the coordinates with the two sides of a jump, such as 5 ∓ 1e-6, as one repeated."""
    gaps = np.diff(x)
    slopes = changes(values) / np.where(gaps > 0, gaps, np.inf)
    beside = np.minimum(np.r_[np.inf, gaps[:-1]], np.r_[gaps[1:], np.inf])
    steepest = np.maximum(np.r_[0, slopes[:-1]], np.r_[slopes[1:], 0])
    jumps = np.flatnonzero((gaps < NARROW_GAP * beside) & (slopes > JUMP * steepest) & (len(x) > 2))
    x = x.copy()
    x[jumps] = x[jumps + 1] = x[jumps] + gaps[jumps] / 2
    return x


def with_outer_layers(x: Real, values: NDArray) -> tuple[Real, NDArray]:
    """Return the samples with one more beyond each end at which they jump."""
    low, high, thickness = int(x[0] == x[1]), int(x[-1] == x[-2]), OUTER_LAYER * np.ptp(x)
    if not (low or high):
        return x, values
    x = np.r_[[x[0] - thickness] * low, x, [x[-1] + thickness] * high]
    return x, np.r_[values[:low], values, values[len(values) - high :]]
