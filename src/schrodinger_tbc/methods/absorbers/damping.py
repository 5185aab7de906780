"""Absorbing potentials, and the choice of the one that suits a band of waves."""

from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.absorbers.returning import returning
from schrodinger_tbc.methods.boundary.band import Band

POLE = 0
"""In place of a power: Manolopoulos's shape (J. Chem. Phys. 117, 9552), which ends in a pole."""
POWERS = POLE, 2, 3, 4, 6, 8, 11
PULLS = 0.0, 1.0


class Damping(NamedTuple):
    """V = −(i + pull) · strength · (2π/δ)² · shape(depth), in a layer of width δ."""

    strength: float
    power: float
    pull: float = 0.0
    """A real part draws slow waves in, and shortens them."""

    def potential(self, depth: Real, width: float) -> Complex:
        """`depth` runs from 0 to below 1."""
        shape = depth**self.power
        if self.power == POLE:
            a, b, c = 0.112449, 0.00828735, 2.62206
            z = c * depth
            shape = a * z - b * z**3 + 4 / (c - z) ** 2 - 4 / (c + z) ** 2
        return -(1j + self.pull) * self.strength * (2 * np.pi / width) ** 2 * shape.astype(complex)


def layer_potential(damping: Damping, count: int, spacing: float) -> Complex:
    """At the `count` points between two ends of the box, which the period joins."""
    steps, middle = np.arange(1, count + 1), (count + 1) / 2
    return damping.potential(np.minimum(steps, steps[::-1]) / (middle + 0.25), middle * spacing)


def escaping(potentials: Complex, spacing: float, k: Complex) -> Real:
    """For each row of potentials, the share that is reflected or gets through and comes round.

    On the grid each point scatters like a delta function, so a steady wave obeys
    u_{j−1} + u_{j+1} = (2 cos kh + V_j h sin(kh)/k) u_j. This follows it back from the far side.
    """
    phase, kick = np.exp(1j * k * spacing), spacing * np.sin(k * spacing) / k
    ratio = np.tile(phase, (len(potentials), 1))
    through = np.ones_like(ratio)
    for values in potentials.T[::-1]:
        ratio = 1 / (phase + 1 / phase + values[:, None] * kick - ratio)  # u_j / u_{j−1}
        through *= ratio
    back = (ratio - phase) / (1 / phase - ratio)
    return abs(back) ** 2 + abs(through * (1 + back)) ** 2


def best_damping(count: int, spacing: float, band: Band) -> tuple[Damping, float]:
    """For `count` points in all, with the error to expect of it."""

    def best(options: list[Damping]) -> tuple[Damping, float]:
        potentials = np.array([layer_potential(each, count, spacing) for each in options])
        errors = returning(band, partial(escaping, potentials, spacing))
        return options[errors.argmin()], float(errors.min())

    strengths = np.geomspace(0.05, 10 * count**2, 14).tolist()
    rough, _ = best([Damping(*each) for each in product(strengths, POWERS, PULLS)])
    strengths = (rough.strength * np.geomspace(1 / 8, 8, 13)).tolist()
    return best([Damping(*each) for each in product(strengths, POWERS, [rough.pull])])
