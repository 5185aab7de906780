"""The ends of axes at which a potential is singular, as −2/x is in a radial problem."""

import numpy as np

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.problems.edges import OPEN, WALL
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.space.line import midpoints

DISTANCES = np.array([1e-8, 1e-6, 1e-4])
"""From an end, over the axis's length."""
Sides = tuple[tuple[int, int], ...]
"""Pairs of an axis and 0 for its lower end or 1 for its upper."""


def singular_walls(hamiltonian: Hamiltonian) -> Sides:
    """An open end that is singular is refused, as V would keep that value outside."""
    found = []
    for axis, ends in enumerate(hamiltonian.edges):
        for side, end in enumerate(ends):
            if end in (OPEN, WALL) and is_singular(hamiltonian, axis, side):
                if end == OPEN:
                    place = f"x{axis + 1} = {hamiltonian.domain[axis][side]:g}"
                    reason = (
                        f"is infinite at the open end {place}. Move that end, or make it a wall"
                    )
                    raise SettingError("potential", reason)
                found.append((axis, side))
    return tuple(found)


def is_singular(hamiltonian: Hamiltonian, axis: int, side: int) -> bool:
    """Whether V changes about as much in the last two decades of distance as in the two before."""
    if not hamiltonian.potential:
        return False
    axes, order = [midpoints(4, ends) for ends in hamiltonian.domain], 1 - 2 * side
    distances = order * hamiltonian.lengths[axis] * DISTANCES
    axes[axis] = (hamiltonian.domain[axis][side] + distances)[::order]
    nearest, near, far = np.moveaxis(hamiltonian.potential(*axes), axis, 0)[::order]
    growth = abs(nearest) - abs(near)
    return bool(((growth > abs(near - far) / 2) & (growth > 1e-2 * abs(near))).any())
