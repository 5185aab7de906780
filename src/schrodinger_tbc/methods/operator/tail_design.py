"""The elements of a tail, laid one after another until all the given waves have died away.

By the WKB approximation a wave has the wavenumber k(z) = √(E − V(z)), and what comes back from the
offset z is weaker by exp(−2 |Im ∫k dz|). An element of the length h and the degree p reflects about
(e|k|h/4p)^{2p} of it. So the elements grow as the fast waves die.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import RunError
from schrodinger_tbc.methods.operator.tail import Tail
from schrodinger_tbc.problems.analysis.beyond import Beyond

MIN_DEGREE, MAX_DEGREE = 3, 14
MAX_ELEMENTS = 400
LEAST_REFLECTION = 1e-16
"""That an element is made for. Less would be lost in rounding."""
LONGEST = 2
"""An element's length over its distance from the box's other end, where V's poles may begin."""
LONGEST_BEFORE_WELL = 1 / 4
"""The same where a longer element might step over a well."""
SHORTENING = 2**-0.5
"""From one length that is tried for an element to the next."""
TRIED = 6
"""Lengths at once."""
TURNS = np.array([1, 1 / 2, 1 / 4, 1 / 8, 0])
"""The shares of the largest angle that are tried."""
LOOSE_GROWTH, LOOSE_DEGREE = 6, 2
"""Of the last elements of a real tail, which only show whether a state is bound at all."""
SURFACE_RATIO = 1.6
"""Of the distances from the box's middle at which a spectrum is taken twice, in a real tail."""


class TailWaves(NamedTuple):
    squares: NDArray
    """Their k² at infinity, or at the end if V has no limit."""
    reductions: Real
    """The factor by which each must be weaker when it comes back."""
    angle: float
    most_gain: float = math.inf
    """The largest Im V that turning may cause. A run would grow at that rate."""
    reach: float = 0.0
    """Loose elements go on to this offset."""
    most_elements: int = MAX_ELEMENTS
    origin: float = 0.0
    """The offset of a well that may hold a mode. The main waves do not decay before it."""
    straight: float = 0.0
    """The offset up to which the tail is real, and has the highest degree."""
    carried: float = 0.0
    momentum: float = 0.0
    """A force brings waves below this wavenumber back from that offset, however weak they seem."""


def tail_for(beyond: Beyond, waves: TailWaves, lightest: float) -> Tail:
    """Return a tail that suits the waves, for any mass from the `lightest` to 1."""
    masses, lengths, degrees = np.unique([lightest, 1])[:, None], list[complex](), list[int]()
    left = np.log(waves.reductions / min(waves.reductions.max() / math.e, 1))[:, None, None]
    left = left + 0 * masses * beyond.limits.real
    most, returns = MAX_ELEMENTS, abs(waves.squares) < waves.momentum**2
    while left.max() > 0 and len(lengths) < most:
        degree = min(max(math.ceil(left.max() / 2) + 1, MIN_DEGREE), MAX_DEGREE)
        start = sum(lengths, 0j)
        if is_past := start.real >= waves.origin:
            most = min(most, len(lengths) + waves.most_elements)
        longest = (LONGEST if is_past else LONGEST_BEFORE_WELL) * (beyond.length + abs(start))
        if lengths:
            longest = min(longest, abs(lengths[-1]) / SHORTENING ** (TRIED - 1))
        own = waves
        if start.real < waves.straight:
            own, degree = waves._replace(angle=0.0), MAX_DEGREE
        length, decays = next_element(beyond, own, masses, start, longest, degree, left)
        lengths.append(length)
        degrees.append(degree)
        decays[returns] *= np.clip((abs(start + length) - waves.carried) / abs(length), 1e-9, 1)
        left = left - np.where(is_past | (left < left.max() - 1), decays, 0)
    if sum(lengths).real < max(waves.origin, waves.straight):
        raise RunError(
            "V has a well too far outside the box to be reached, or a force carries waves too far "
            "beyond it. Enlarge the domain"
        )
    shortfall = math.exp(max(left.max(), 0)) if len(lengths) == MAX_ELEMENTS else 1.0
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
        shortfall,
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
    nodes, weights, top_coefficients = chebyshev_rule(degree)
    is_alive = (left > 0).any(axis=(1, 2))
    while True:
        sizes = longest * SHORTENING ** np.arange(TRIED)
        lengths = turned(beyond, waves, start, sizes)
        offsets = real_if_possible(start + np.outer(lengths, nodes).ravel())
        for length, changes in zip(lengths, np.split(beyond.change(offsets), TRIED), strict=True):
            size, rises = abs(length), masses[:, None] * (changes - beyond.limits)
            squares = waves.squares[is_alive, None, None, None] - rises
            fastest = np.sqrt(abs(squares).max(axis=2))
            missed = abs(top_coefficients @ changes).max(axis=0)
            missed -= degree * np.finfo(float).eps * abs(changes).max()
            reflections = (math.e * fastest * size / (4 * degree)) ** (2 * degree)
            reflections += missed.clip(min=0) * size / (2 * np.maximum(fastest, 1 / size))
            if (
                reflections.clip(max=1) <= np.exp(-left[is_alive]).clip(min=LEAST_REFLECTION)
            ).all():
                decays = np.full(left.shape, np.inf)
                decays[is_alive] = 2 * weights @ abs((np.sqrt(squares + 0j) * length).imag)
                return complex(length), decays
        longest *= SHORTENING**TRIED


@cache
def chebyshev_rule(degree: int) -> tuple[Real, Real, NDArray]:
    """Return twice so many points of (0, 1), their weights, and rows for the top coefficients."""
    x = chebyshev.chebpts1(2 * degree)
    weights, analysis = np.sqrt(1 - x**2), np.linalg.inv(chebyshev.chebvander(x, len(x) - 1))
    return (1 + x) / 2, weights / weights.sum(), analysis[3 * degree // 2 :]


def turned(beyond: Beyond, waves: TailWaves, start: complex, sizes: Real) -> NDArray:
    """Return elements of some sizes, each turned as far as the gain at its end allows."""
    lengths = np.outer(sizes, np.exp(1j * waves.angle * TURNS))
    if not waves.angle or waves.most_gain == math.inf:
        return lengths[:, 0]
    ends = (start + lengths).ravel()
    turned_off, real = np.split(beyond.change(np.r_[ends, ends.real]), 2)
    # Where V lies below its limit, a wave that can leave is damped by at least this much.
    damping = (beyond.limits - real).real.clip(min=0) * (beyond.trends == 0)
    damping *= np.sin(np.angle(lengths)).reshape(-1, 1)
    gains = ((turned_off - real).imag - damping).max(axis=1).reshape(lengths.shape)
    return lengths[np.arange(len(sizes)), np.argmax((gains <= waves.most_gain) | (TURNS == 0), 1)]


def real_if_possible(values: NDArray) -> NDArray:
    return values if values.imag.any() else values.real
