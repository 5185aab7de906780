"""The degree that an element needs for waves, for V's shape, and beside an edge or a corner.

Each is a model of the L² error that is left. They make a first guess, and a trial then checks it.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real

MIN_DEGREE, MAX_DEGREE = 2, {1: 16, 2: 12, 3: 16}
"""The second by the number of axes. In a plane, higher ones make the sparse factors too full."""
SAMPLES = 24
"""Of V along an element, at Chebyshev's points."""
DEGREES = np.arange(1, SAMPLES)
NODES = chebyshev.chebpts1(SAMPLES)
TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(NODES, SAMPLES - 1))
WAVE, RIPPLE, KINK, CORNER = 0.5, 0.35, 0.45, 0.6
"""The factors of the four models, with which they give about half of `goal` on a wedge, on discs
and at slits."""
SHIFT = 1.5
"""The same for the phase that is lost with V's detail, from a Y-junction and a taper."""


@dataclass(frozen=True, eq=False)
class Waves:
    """What one axis has to carry, to the relative error `goal`."""

    wavenumbers: Real
    """Ascending, where V has the given `height`."""
    amplitudes: Real
    """The relative norm of the waves that are nearly as short as each."""
    height: float
    goal: float
    distance: float
    """That they travel, along which an error in their speed piles up."""
    density: float
    """The largest share of their squared norm in a unit of length."""
    reach: Real
    """On (wave, end), the interval beyond which each never gets."""

    averaging: float = 0.0
    """If V has a lattice, the time for which it acts. Meshes that average one away agree."""
    dwelling: float = 0.0
    """The time for which the field lies on V's detail, if it is bound there or that moves."""

    @cached_property
    def typical(self) -> float:
        """The wavenumber whose waves have the steepest slope."""
        return float((self.wavenumbers * self.amplitudes).max())

    @cached_property
    def phases(self) -> Real:
        """On (degree, wave), the most that each wave may turn in an element.

        A turn θ has the Legendre coefficients 2J_n(θ/2), which are below 2(eθ/4n)ⁿ/√(2πn). The
        first that is dropped is the error in shape, and π(J_p/2p)² is that in speed.
        """

        def phase(n: NDArray, bessel: NDArray) -> Real:
            return 4 * n / math.e * np.minimum(bessel * np.sqrt(2 * np.pi * n), 1) ** (1 / n)

        p, allowed = DEGREES[:, None], self.goal / self.amplitudes / WAVE
        drift = 2 * p * np.sqrt(allowed / (np.pi * self.wavenumbers * self.distance))
        return np.minimum(phase(p + 1.0, allowed), phase(1.0 * p, drift))

    def longest(self, ends: Real, lowest: Real) -> Real:
        """On (element, degree), the length that each degree allows, given V's least value there."""
        k = np.sqrt(self.wavenumbers**2 + (self.height - lowest[:, None]).clip(min=0))
        is_reached = (self.reach[:, 0] < ends[:, 1:]) & (ends[:, :1] < self.reach[:, 1])
        return np.where(is_reached[:, None], self.phases / k[:, None], np.inf).min(axis=2)

    def ripples(self, lengths: Real, tails: Real, floors: Real) -> Real:
        """On (element, degree), what is lost with V's `tails`, which are on (…, line).

        A part of V with the wavenumber q makes ripples of its size over q². However high it is,
        it makes no more than a kink, and hardly anything where the `floors` keep waves out.
        """
        q = self.typical + 2 * DEGREES / lengths[:, None]
        barrier = (floors - self.height).clip(min=0)
        ripple = RIPPLE * (tails / (q[..., None] ** 2 + barrier[:, None])).max(axis=2)
        kink = KINK * self.typical / q / np.sqrt(DEGREES)
        shares = np.minimum(lengths * self.density, 1)[:, None]
        # Detail that a mesh lacks also shifts V, by its mean square over q².
        shifts = np.where(ripple < kink, ripple / RIPPLE * q, 0) ** 2
        turns = (self.averaging + SHIFT * self.dwelling * shares) * shifts
        return np.minimum(ripple, kink) * np.sqrt(shares) + turns

    def skin(self, rate: Real) -> Real:
        """How many decay lengths of a wall matter to the field in it, or to a reflection."""
        entering = np.minimum(2 * self.typical / rate, 1) / self.goal
        bounces = max(self.typical * self.distance / np.pi, 1) ** 0.5
        in_norm = entering * np.sqrt(np.minimum(self.density / rate, 1))
        return np.log(np.maximum(in_norm, np.sqrt(entering * bounces)).clip(min=math.e))

    def corner_size(self) -> float:
        """Of the element at a hard corner, where u ∼ r^{2/3} spoils the whole field by r^{4/3}."""
        return MIN_DEGREE**2 * (self.goal / CORNER / self.share) ** 0.75 / self.typical

    @property
    def share(self) -> float:
        """The relative norm of a wave within one wavelength of a corner."""
        return min(self.density / self.typical, 1) ** 0.5

    def corner_degrees(self, near: Real, far: Real, rate: float) -> Real:
        """For elements at these distances from a corner, whose wall has this rate of decay.

        The singularity lies outside each, so its error falls as ρ^{−p}, by Bernstein's ellipse.
        """
        soft = max(1 / rate, self.corner_size() / MIN_DEGREE**2)
        centre = 1 + 2 * (near + soft) / (far - near)
        log_rho = np.arccosh(centre)
        phase = np.minimum(self.typical * far, 1)
        size = CORNER * self.share * min(rate / self.typical, 1) ** 2 / self.goal
        spoiling, own = np.log(size * phase ** (4 / 3)) / 2, np.log(size * phase ** (5 / 3) / 10)
        return np.maximum(spoiling, own) / log_rho


def decay_degree(lengths: Real, digits: Real) -> Real:
    """For e^{−x} on an element of so many decay lengths, to the error e^{−digits}."""
    return np.sqrt(lengths * digits.clip(min=0))


def tails_of(values: NDArray) -> tuple[NDArray, Real]:
    """From samples on (element, sample, line): the coefficients, and their norm from each on."""
    coefficients = TO_COEFFICIENTS @ values
    squares = abs(coefficients) ** 2 / 2
    # Each sum starts one degree early, or the last would be empty, and odd functions would pass.
    return coefficients, np.sqrt(np.cumsum(squares[:, :0:-1], axis=1)[:, ::-1])
