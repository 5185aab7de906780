"""A profile's exact solution: a sum over its packets of products of two 1D factors."""

import cmath
import math

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.arrays import RealMatrix, RealVector, SplitStack, join
from schrodinger_tbc.compiled.jit import inline, kernel
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.profiles import Packet

TAYLOR = tuple(1 / math.factorial(k) for k in range(10, -1, -1))


class ExactSolution(SpatialFunction):
    def __init__(self, packets: list[Packet], speed: float) -> None:
        self.rank = len(packets)
        self.parameters = [
            np.array([factor_parameters(packet, speed, axis) for packet in packets])
            for axis in (0, 1)
        ]

    def factors(self, axis: int, x: Real, t: Real) -> SplitStack:
        """One axis's factors, indexed by time, packet, part and point."""
        return packet_factors(self.parameters[axis], np.array(x), t)

    def __call__(self, *axes: Real, t: float = 0.0) -> Complex:
        left, right = (self.factors(axis, x, np.array([t], float)) for axis, x in enumerate(axes))
        return join(left[0]).T @ join(right[0])


def factor_parameters(packet: Packet, speed: float, axis: int) -> list[float]:
    a, angle = packet.widths[axis] ** -2, math.radians(packet.direction)
    weight = packet.amplitude if axis == 0 else 1.0
    if packet.orders:
        weight *= (2 * a / math.pi) ** 0.25
    velocity = speed * (math.cos(angle), math.sin(angle))[axis]
    order = packet.orders[axis] if packet.orders else 0
    return [weight, packet.centre[axis], velocity, a, packet.chirp[axis], order]


@inline
def decaying_exp(real: float, phase: float) -> complex:
    """exp(real + i phase) for real ≤ 0, as a series squared 7 times. libm's is not vectorised."""
    phase -= math.tau * np.rint(phase * (1 / math.tau))
    z, value = complex(real / 128, phase / 128), 0j
    for coefficient in TAYLOR:
        value = value * z + coefficient
    for _ in range(7):
        value *= value
    return 0j if real < -128 else value


@kernel
def packet_factors(parameters: RealMatrix, x: RealVector, t: RealVector) -> SplitStack:
    """z^{−1/2} exp(−(a + ib) y²/z + ic(x − x₀)/2 − ic²t/4) · h_m(√(2a) y/|z|) e^{−im arg z}.

    Here y = x − x₀ − ct, z = 1 + 4i(a + ib)t and h_m = H_m/√(2^m m!).
    """
    factors = np.empty((len(t), len(parameters), 2, len(x)))
    hermite, lower = np.empty(len(x)), np.empty(len(x))
    for level in range(len(t)):
        for p in range(len(parameters)):
            weight, centre, c, a, b, order = parameters[p]
            z = 1 + 4j * complex(a, b) * t[level]
            position, stretch = centre + c * t[level], math.sqrt(2 * a) / abs(z)
            q = -complex(a, b) / z
            turn = c * c * t[level] / 4 - (order + 0.5) * cmath.phase(z)
            factor = factors[level, p]
            for j in range(len(x)):
                y = x[j] - position
                value = decaying_exp(q.real * y * y, (q.imag * y + c / 2) * y + turn)
                factor[0, j], factor[1, j] = value.real, value.imag
            hermite[:], lower[:] = weight / math.sqrt(abs(z)), 0.0
            for m in range(1, int(order) + 1):
                up, down = stretch * math.sqrt(2 / m), math.sqrt((m - 1) / m)
                for j in range(len(x)):
                    higher = up * (x[j] - position) * hermite[j] - down * lower[j]
                    hermite[j], lower[j] = higher, hermite[j]
            for part in range(2):
                for j in range(len(x)):
                    factor[part, j] *= hermite[j]
    return factors
