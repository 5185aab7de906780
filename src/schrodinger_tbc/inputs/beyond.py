"""What a formula or a function for the initial field goes on to be beyond the open ends."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.inputs.pointwise import Pointwise
from schrodinger_tbc.problems.edges import OPEN, Ends
from schrodinger_tbc.space.line import Domain, midpoints

OUTWARDS, ACROSS = {1: 1009, 2: 101, 3: 23}, {1: 1, 2: 31, 3: 11}
"""Samples along the normal and along each other axis. As primes, they miss a row of zeros."""
FAR = 4
"""In lengths of the box."""


def beyond_open_ends(
    field: Pointwise, domain: Domain, edges: Sequence[Ends]
) -> tuple[float, float]:
    """The peak and the L² norm there, within one length of the box.

    They count only where the field fades farther out. One that does not, such as the window cos²,
    cannot be meant to go on.
    """
    count, peak, squares = len(domain), 0.0, 0.0

    def slab(axis: int, side: int, distance: float) -> NDArray:
        axes, (low, high) = [midpoints(ACROSS[count], ends) for ends in domain], domain[axis]
        shift = (high - low) * (1 + distance) * (1 if side else -1)
        axes[axis] = midpoints(OUTWARDS[count], (low + shift, high + shift))
        return abs(field.continued(*axes))

    for axis, ends in enumerate(edges):
        for side in (side for side, end in enumerate(ends) if end == OPEN):
            near = slab(axis, side, 0)
            if 0 < near.max() < np.inf and slab(axis, side, FAR).max() < near.max() / 2:
                peak, squares = max(peak, near.max()), squares + np.mean(near**2)
    return float(peak), math.sqrt(squares * math.prod(high - low for low, high in domain))
