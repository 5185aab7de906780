"""The problems on which the peers compete. Each is symmetric in x1 and x2."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from schrodinger_tbc.arrays import Complex, Real

FRAMES = 255
Frames = Callable[[Real], Complex]
"""A solution on (frame, x, x), given the points x."""


@dataclass(frozen=True)
class Case:
    name: str
    half_width: float
    t_max: float
    centre: float
    width: float
    wavenumber: float
    barrier: float = 0.0

    @property
    def times(self) -> Real:
        return np.linspace(0, self.t_max, FRAMES + 1)[1:]

    @property
    def norm(self) -> float:
        """Of the initial field on the plane."""
        return self.width * np.sqrt(np.pi / 2)

    def factor(self, x: Real, t: Real | float = 0.0) -> Complex:
        """The free solution is this along x1 times this along x2."""
        k, z = self.wavenumber, 1 + 4j * t / self.width**2
        y = x - self.centre - 2 * k * t
        return np.exp(-(y**2) / (self.width**2 * z) + 1j * k * (x - k * t)) / np.sqrt(z)

    def initial(self, *xs: Real) -> Complex:
        return np.prod([self.factor(x) for x in xs], axis=0)

    def potential(self, *xs: Real) -> Real:
        return self.barrier * np.exp(-sum(x**2 for x in xs))

    def free_frames(self, x: Real) -> Complex:
        line = self.factor(x, self.times[:, None])
        return line[:, :, None] * line[:, None, :]

    def error(self, frames: Complex, reference: Complex, weights: Real) -> float:
        """The largest relative L² error over the frames."""
        squares = (
            weights @ np.abs(u - v) ** 2 @ weights for u, v in zip(frames, reference, strict=True)
        )
        return float(np.sqrt(max(squares)) / self.norm)


CASES = [
    Case("fast packet", half_width=10, t_max=5, centre=0, width=1.5, wavenumber=4),
    Case("slow, wide-band", half_width=5, t_max=20, centre=0, width=1, wavenumber=0.25),
    Case("barrier", half_width=8, t_max=1.5, centre=-1.5, width=1.4, wavenumber=2, barrier=5),
]
