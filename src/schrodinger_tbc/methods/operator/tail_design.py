"""The elements of a tail, laid one after another until all the given waves have died away.

By the WKB approximation a wave has the wavenumber k(z) = √(E − V(z)), and what comes back from the
offset z is weaker by exp(−2 |Im ∫k dz|). An element of the length h and the degree p reflects about
(e|k|h/4p)^{2p} of it. So the elements grow as the fast waves die.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.operator.tail import Tail
from schrodinger_tbc.problems.analysis.beyond import Beyond

MIN_DEGREE, MAX_DEGREE = 3, 14
MAX_ELEMENTS = 400
LONGEST = 2
"""An element's length over its distance from the box's other end, where V's poles may begin."""
SHORTENING = 2**-0.5
"""From one length that is tried for an element to the next."""
TRIED = 6
"""Lengths at once."""
TURNS = np.array([1, 1 / 2, 1 / 4, 1 / 8, 0])
"""The shares of the largest angle that are tried."""
LOOSE_GROWTH, LOOSE_DEGREE = 6, 2
"""Of the last elements of a real tail, which only show whether a state is bound at all."""


class TailWaves(NamedTuple):
    squares: Complex
    """Their k² at infinity, or at the end if V has no limit."""
    reductions: Real
    """The factor by which each must be weaker when it comes back."""
    angle: float
    most_gain: float = math.inf
    """The largest Im V that turning may cause. A run would grow at that rate."""
    reach: float = 0.0
    """Loose elements go on to this offset."""


def tail_for(beyond: Beyond, waves: TailWaves, lightest: float) -> Tail:
    """Return a tail that suits the waves, for any mass from the `lightest` to 1."""
    masses, lengths, degrees = np.unique([lightest, 1])[:, None], list[complex](), list[int]()
    left = np.log(waves.reductions)[:, None, None] + 0 * masses * beyond.limits.real
    while not lengths or (left.max() > 0 and len(lengths) < MAX_ELEMENTS):
        degree = min(max(math.ceil(left.max() / 2) + 1, MIN_DEGREE), MAX_DEGREE)
        start = sum(lengths, 0j)
        longest = LONGEST * (beyond.length + abs(start))
        if lengths:
            longest = min(longest, abs(lengths[-1]) / SHORTENING ** (TRIED - 1))
        length, decays = next_element(beyond, waves, masses, start, longest, degree, left)
        lengths.append(length)
        degrees.append(degree)
        left = left - decays
    while (reached := abs(sum(lengths))) < waves.reach:
        lengths.append(LOOSE_GROWTH * (reached + beyond.length))
        degrees.append(LOOSE_DEGREE)
    (axis, side), radius = beyond.side, beyond.hamiltonian.radius
    return Tail(
        np.array(lengths) if np.imag(lengths).any() else np.real(lengths),
        np.array(degrees),
        radius.power if radius and axis == 0 else 0,
        beyond.hamiltonian.domain[axis][side],
        beyond.rises,
        math.exp(max(left.max(), 0)),
    )


def next_element(
    beyond: Beyond,
    waves: TailWaves,
    masses: Real,
    start: complex,
    longest: float,
    degree: int,
    left: Real,
) -> tuple[complex, Real]:
    """Return the longest element that reflects no wave too much, and the waves' decay along it.

    `left` is the logarithm of the reduction that each still needs, on (wave, mass, line).
    """
    nodes = chebyshev.chebpts1(2 * degree)
    top_coefficients = np.linalg.inv(chebyshev.chebvander(nodes, 2 * degree - 1))[3 * degree // 2 :]
    is_alive = left >= min(left.max(), 0)
    while True:
        for size in longest * SHORTENING ** np.arange(TRIED):
            length = turned(beyond, waves, start, size)
            changes = beyond.change(real_if_possible(start + length * (1 + nodes) / 2))
            rises = masses[:, None] * (changes - beyond.limits)
            k = np.sqrt(waves.squares[:, None, None, None] - rises + 0j)
            fastest = abs(k).max(axis=2)
            by_waves = (math.e * fastest * size / (4 * degree)) ** (2 * degree)
            missed = abs(top_coefficients @ changes).max(axis=0)
            by_potential = missed * size / (2 * np.maximum(fastest, 1 / size))
            noise = np.finfo(float).eps * degree * abs(changes).max() * size**2
            reflections = by_waves + (by_potential - noise).clip(min=0)
            if (reflections * np.exp(left) <= 1)[is_alive].all():
                weights = np.sqrt(1 - nodes**2)[:, None] / np.sqrt(1 - nodes**2).sum()
                return length, 2 * (abs((k * length).imag) * weights).sum(axis=2)
        longest *= SHORTENING**TRIED


def turned(beyond: Beyond, waves: TailWaves, start: complex, size: float) -> complex:
    """Return an element of a size, turned as far as the gain at its end allows."""
    lengths = size * np.exp(1j * waves.angle * TURNS)
    if not waves.angle or waves.most_gain == math.inf:
        return complex(lengths[0])
    ends = start + lengths
    gains = (beyond.change(ends) - beyond.change(ends.real)).imag.max(axis=1)
    return complex(lengths[np.argmax((gains <= waves.most_gain) | (TURNS == 0))])


def real_if_possible(values: NDArray) -> NDArray:
    return values if values.imag.any() else values.real
