"""Whether even samples can hold the waves of a run's snapshots."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import fft

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import warn
from schrodinger_tbc.methods.contract import Solution
from schrodinger_tbc.space.line import midpoints
from schrodinger_tbc.space.tensor import along, others, root_weights

NOTICEABLE = 0.1
"""Of the norm. Samples are often meant as a mere picture, so less than this earns no warning."""
LOOKED_AT = 8
"""Snapshots, the last among them."""


def is_aliased(solution: Solution, counts: Sequence[int], energies: Real) -> bool:
    """Warn if any snapshot is, and say whether the last one is. `energies` are the snapshots'."""
    slots = np.unique(np.linspace(len(solution.snapshots) - 1, 0, LOOKED_AT).round().astype(int))
    fields = solution.snapshots[slots]
    lines, shares, needed = solution.lines, np.zeros(len(slots)), list(counts)
    for axis, (line, count) in enumerate(zip(lines, counts, strict=True)):
        # The cosine of mode m has m half waves along the axis, and `count` samples hold count − 1.
        modes = math.ceil(line.fastest * (line.interval[1] - line.interval[0]) / np.pi)
        if count >= modes:
            continue
        transform = fft.dct(line.cardinals(midpoints(modes, line.interval)), axis=0, norm="ortho")
        scaled = (u * root_weights(lines) for u in fields)
        waves = (along(axis, transform / np.sqrt(line.weights), u) for u in scaled)
        power = np.array([(abs(u) ** 2).sum(axis=others(axis, len(lines))) for u in waves])
        tails = np.cumsum(power[:, ::-1], axis=1)[:, ::-1]
        tails = np.sqrt(tails / np.maximum(tails[:, :1], np.finfo(float).tiny))
        # What is left once the waves have gone is too faint to matter.
        tails[energies[slots] < NOTICEABLE**4] = 0
        shares = np.maximum(shares, tails[:, count])
        needed[axis] = max(count, int((tails.max(axis=0) > NOTICEABLE**2).sum()) + 1)
    if shares.max() > NOTICEABLE:
        warn(
            f"{' × '.join(map(str, counts))} samples cannot hold the wave: {shares.max():.0%} of "
            "its norm is too short for them. Each value is right, but a picture or a restart from "
            f"them is not. Use --samples {' '.join(map(str, needed))} or more"
        )
    return bool(shares[-1] > NOTICEABLE)
