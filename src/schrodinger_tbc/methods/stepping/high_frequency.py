"""What both high-frequency families share: F = ∂_t^{1/2}T + (i/2) λ ∂_t^{−1/2}T on each edge."""

import numpy as np

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.space.grid import Block

CORNER = 3 / 4


def tangential(block: Block) -> Complex:
    """(i/2) λ, for the modes along the two edges."""
    first, second = block
    return 0.5j * np.r_[second.stiffness, first.stiffness]
