"""The places at which a potential is singular, as −2/x is at the wall of a radial problem."""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.problems.edges import AXIS, INFINITE, NEUMANN, OPEN, PERIODIC
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.space.line import midpoints

DISTANCES = np.array([1e-8, 1e-6, 1e-4])
"""From a place, over the axis's length. V is looked at there."""
LINES_ACROSS = 4
CRITICAL_STRENGTH = -1 / 4
"""Below it, a/r² has no lowest energy."""
STRENGTH_NOISE = 1e-6
"""The error with which a is measured."""
POINT_CONTRAST = 10
"""V is so many times larger at the nearest of the DISTANCES from a singular point as beyond."""
LEAST_ORDER, ORDER_SPREAD = 0.95, 0.1
"""Within the box V is a pole if it grows as r^{−p} with so high a p, as alike at all DISTANCES."""

Sides = tuple[tuple[int, int], ...]
"""Pairs of an axis and 0 for its lower end or 1 for its upper."""


class Pole(NamedTuple):
    """A plane across an axis, on which V is infinite and the field vanishes."""

    axis: int
    place: float
    strength: float
    """a, where V tends to a/r² at the distance r. It is 0 for a weaker singularity."""

    @property
    def is_attractive(self) -> bool:
        return self.strength < -STRENGTH_NOISE

    @property
    def exponent(self) -> float:
        """s, where the field rises as r^s. It solves s(s − 1) = a."""
        return 1 / 2 + (self.strength - CRITICAL_STRENGTH) ** 0.5


def singular_walls(hamiltonian: Hamiltonian) -> Sides:
    """The singular ends. An open one is refused, as V would keep that value outside."""
    found = []
    for axis, ends in enumerate(hamiltonian.edges):
        for side, end in enumerate(ends):
            if end != PERIODIC and is_singular(hamiltonian, axis, side):
                if end in (OPEN, NEUMANN):
                    place = f"x{axis + 1} = {hamiltonian.domain[axis][side]:g}"
                    reason = (
                        f"is infinite at the {end} end {place}. Move that end, or make it a wall"
                    )
                    raise SettingError("potential", reason)
                found.append((axis, side))
    return tuple(found)


def is_singular(hamiltonian: Hamiltonian, axis: int, side: int) -> bool:
    """Whether V changes about as much in the last two decades of distance as in the two before."""
    offsets = (1 - 2 * side) * hamiltonian.lengths[axis] * DISTANCES
    nearest, near, far = across(hamiltonian, axis, hamiltonian.domain[axis][side] + offsets)
    growth = abs(nearest) - abs(near)
    return bool(((growth > abs(near - far) / 2) & (growth > 1e-2 * abs(near))).any())


def poles_of(hamiltonian: Hamiltonian, walls: Sides, breaks: Sequence[Real]) -> list[Pole]:
    """Return the poles at singular walls, and at V's breaks beside which ∫|V| dx diverges."""
    found = []
    for axis, side in walls:
        if hamiltonian.edges[axis][side] == AXIS:
            check_axis(hamiltonian)
        else:
            found.append(pole(hamiltonian, axis, hamiltonian.domain[axis][side], 1 - 2 * side))
    for axis, places in enumerate(breaks):
        for place, direction in divergences(hamiltonian, axis, places):
            found.append(pole(hamiltonian, axis, place, direction))
            if found[-1].is_attractive:
                reason = f"falls as −1/r² at x{axis + 1} = {place:g}, which it may only at a wall"
                raise SettingError("potential", f"{reason}. End the box there")
    return list({each[:2]: each for each in found}.values())


def divergences(hamiltonian: Hamiltonian, axis: int, places: Real) -> Iterator[tuple[float, int]]:
    """The places with a pole beside them, each with the direction in which it lies."""
    (low, high), distances = hamiltonian.domain[axis], hamiltonian.lengths[axis] * DISTANCES
    places = places[(low + distances[-1] < places) & (places < high - distances[-1])]
    for direction in (-1, 1) if len(places) else ():
        x = np.add.outer(direction * distances, places)
        sizes = abs(across(hamiltonian, axis, x.ravel())).reshape(*x.shape, -1)
        with np.errstate(all="ignore"):
            near, far = np.diff(np.log(sizes), axis=0) / -np.diff(np.log(DISTANCES))[:, None, None]
            is_pole = (near > LEAST_ORDER) & (abs(near - far) < ORDER_SPREAD * near)
        is_pole = is_pole.any(axis=1) & (is_pole | (sizes[0] > INFINITE)).all(axis=1)
        yield from ((place, direction) for place in places[is_pole].tolist())


def strength_at(hamiltonian: Hamiltonian, axis: int, place: float, direction: int) -> float:
    """Return r²V, extrapolated to the distance r = 0 from a place."""
    x = place + direction * hamiltonian.lengths[axis] * DISTANCES[1] * np.array([1, 2, 3])
    products = (x - place)[:, None] ** 2 * across(hamiltonian, axis, x).real
    return float((np.array([3, -3, 1]) @ products).min())


def check_axis(hamiltonian: Hamiltonian) -> None:
    """Refuse an a/r² with which a field would be too singular at the origin to be resolved.

    The error falls as the power 2ν of the spacing, where ν² is a + m², or a + (l + ½)².
    In a cylinder with m = 0 the mesh's functions do not vanish on the axis, and so their integrals
    with any such term diverge.
    """
    assert hamiltonian.radius
    strength, (power, momentum) = strength_at(hamiltonian, 0, 0.0, 1), hamiltonian.radius
    own = (abs(momentum) + (power - 1) / 2) ** 2
    if abs(strength) > STRENGTH_NOISE and (not own or strength + own < 1 / 4 - STRENGTH_NOISE):
        raise SettingError(
            "potential",
            "goes as 1/r² at the origin, which this round geometry cannot resolve. It has its own "
            "centrifugal term, so give `angular_momentum` instead, or give a steep repulsion a "
            "hard core, as in where(r < a, inf, …)",
        )


def singular_points(box: Hamiltonian, places: Sequence[Real]) -> Real:
    """Return the crossings of some places at which V in a plane is infinite at a single point."""
    assert box.potential
    found = []
    for point in product(*places) if box.dimensions == 2 else ():
        centre = list(map(rounded, point, box.domain))
        inwards = [
            (b - a) * (1 if x < b else -1) for x, (a, b) in zip(centre, box.domain, strict=True)
        ]
        sizes = abs(box.potential(*(np.array(centre)[:, None] + np.outer(inwards, DISTANCES))))
        if sizes[0, 0] > POINT_CONTRAST * max(sizes[0, -1], sizes[-1, 0]):
            found.append(centre)
    return np.reshape(found, (-1, box.dimensions))


def rounded(x: float, interval: tuple[float, float]) -> float:
    """Return the round number that a place stands for, as it was found to 1e-11 of its axis."""
    digits = 9 - math.floor(math.log10(interval[1] - interval[0]))
    return min(max(round(x, digits) + 0.0, interval[0]), interval[1])


def pole(hamiltonian: Hamiltonian, axis: int, place: float, direction: int) -> Pole:
    """Return the pole at a place. One that is too strong is refused."""
    strength = strength_at(hamiltonian, axis, place, direction)
    if strength < CRITICAL_STRENGTH - STRENGTH_NOISE:
        raise SettingError(
            "potential",
            f"attracts more strongly at x{axis + 1} = {place:g} than −ħ²/8mr² does, which is "
            "−1/4r² without units. A wave would fall into that point, and has no lowest energy",
        )
    is_critical = strength < CRITICAL_STRENGTH + STRENGTH_NOISE
    return Pole(axis, place, CRITICAL_STRENGTH if is_critical else strength)


def across(hamiltonian: Hamiltonian, axis: int, x: Real) -> NDArray:
    """V at points of an axis, on (point, line). A function gets its arguments ascending."""
    assert hamiltonian.potential
    axes = [midpoints(LINES_ACROSS, ends) for ends in hamiltonian.domain]
    axes[axis], order = np.unique(x, return_inverse=True)
    return np.moveaxis(hamiltonian.potential(*axes), axis, 0)[order].reshape(len(x), -1)
