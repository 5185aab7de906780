"""A profile's exact solution: a sum over its packets of products of two 1D factors."""

import math

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.arrays import SplitStack, join
from schrodinger_tbc.compiled.loading import loaded
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.profiles import Packet


class ExactSolution(SpatialFunction):
    def __init__(self, packets: list[Packet], speed: float) -> None:
        self.rank, self.kernel = len(packets), loaded("problems.packet_factors:packet_factors")
        self.parameters = [
            np.array([factor_parameters(packet, speed, axis) for packet in packets])
            for axis in (0, 1)
        ]

    def factors(self, axis: int, x: Real, t: Real) -> SplitStack:
        """One axis's factors, indexed by time, packet, part and point."""
        return self.kernel(self.parameters[axis], np.array(x), t)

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
