"""Where a function of one variable jumps or is sharply bent."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real

Sampler = Callable[[Real], NDArray]
"""From points to values, with a row for each point and a column for each of several functions."""

CUT = 0.4931
"""Where to divide a bracket. The very middle is often where a formula like sin(x)/x fails."""
DIVISIONS = 44
SAME_JUMP = 1e-12
"""Of an axis. Places that are nearer to each other are one, found twice."""


def activity(values: NDArray, axis: int = 0) -> Real:
    """The fourth difference, which is next to nothing where samples are smooth."""
    return abs(np.diff(values, 4, axis=axis))


def features(sample: Sampler, x: Real, values: NDArray, most: int) -> tuple[Real, NDArray]:
    """Places that share the activity evenly, and which of them are jumps.

    High jumps would take all `most` of them, so a second round looks at what those leave.
    """
    shares = np.sqrt(activity(values).sum(axis=1))
    places, jumps = located(sample, x, values, shares, most)
    if jumps.any():
        reached = np.add.outer(np.searchsorted(x, places[jumps]), np.arange(-4, 0))
        shares[reached.clip(0, len(shares) - 1)] = 0
        more, are_jumps = located(sample, x, values, shares, most)
        places, jumps = np.r_[places, more[are_jumps]], np.r_[jumps, are_jumps[are_jumps]]
    order = np.argsort(places)
    order = order[np.diff(places[order], prepend=-np.inf) > SAME_JUMP * (x[-1] - x[0])]
    return places[order], jumps[order]


def located(
    sample: Sampler, x: Real, values: NDArray, shares: Real, most: int
) -> tuple[Real, NDArray]:
    """Up to `most` places, by the samples' shares. A jump is found to rounding."""
    total = np.cumsum(shares)
    first = np.unique(np.searchsorted(total, (np.arange(most) + 0.5) / most * total[-1]))
    low, high, below, above = x[first], x[first + 4], values[first], values[first + 4]
    change = abs(above - below).sum(axis=1)
    for _ in range(DIVISIONS):
        middle = low + CUT * (high - low)
        between = sample(middle)
        left = abs(between - below).sum(axis=1) > abs(above - between).sum(axis=1)
        low, below = np.where(left, low, middle), np.where(left[:, None], below, between)
        high, above = np.where(left, middle, high), np.where(left[:, None], between, above)
    left_over = abs(above - below).sum(axis=1)
    jumps = (left_over > 0.1 * change) & (left_over > 1e-12 * abs(values).max())
    return np.where(jumps, high, x[first + 2]), jumps
