"""Elements of a radius, whose weights include the circumference 2πr or the area 4πr²."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.space.line import Interval, Lobatto


class Radius(NamedTuple):
    power: int
    """1 for a cylinder, and 2 for a sphere."""
    angular_momentum: int

    def measure(self, r: NDArray) -> NDArray:
        return 2 * self.power * np.pi * r**self.power

    @property
    def barrier(self) -> int:
        """r² times the centrifugal potential: m² or l(l + 1)."""
        return abs(self.angular_momentum) * (abs(self.angular_momentum) + self.power - 1)

    def element(self, interval: Interval, count: int) -> Lobatto:
        return (Shell if interval[0] else Core)(self, interval, count)


class Shell(Lobatto):
    """An element that does not reach the axis."""

    def __init__(self, radius: Radius, interval: Interval, count: int) -> None:
        super().__init__(interval, count)
        self.radius, self.weights = radius, self.weights * radius.measure(self.points)

    def measure(self, x: NDArray) -> NDArray:
        return self.radius.measure(x)

    @property
    def doubled(self) -> Lobatto:
        return self.radius.element(self.interval, 2 * len(self))


class Core(Shell):
    """The element at the axis. It has Lobatto's nodes but for the first, whose weight would be 0.

    Without angular momentum a field is any polynomial through them. With it, it is r times one.
    """

    def __init__(self, radius: Radius, interval: Interval, count: int) -> None:
        super().__init__(radius, interval, count + 1)
        self.points = self.points[1:]
        self.weights = self.weights[1:]
        self.jacobian = self.jacobian[1:]
        self.reference, self.reference_weights = self.reference[1:], self.reference_weights[1:]
        self.barycentric = self.barycentric[1:] * (1 + self.reference)

    def cardinals(self, x: Real) -> Real:
        factors = x[:, None] / self.points if self.radius.angular_momentum else 1
        return factors * super().cardinals(x)

    @property
    def derivative(self) -> Real:
        matrix, r = super().derivative, 1 + self.reference
        return r[:, None] * matrix / r + np.diag(1 / r) if self.radius.angular_momentum else matrix
