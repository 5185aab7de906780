"""A line for waves near one wavenumber k₀, whose nodes need carry only the envelope e^{−ik₀x}u."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.space.line import Line, Lobatto


class Modulated(Line):
    """Its values are still those of u. Its cardinal functions are e^{ik₀(x − x_j)} ℓ_j(x)."""

    is_mirrored = False

    def __init__(self, envelope: Lobatto, carrier: float, plain_count: int) -> None:
        """`plain_count` points would resolve the carrier too."""
        self.envelope, self.carrier, self.plain_count = envelope, carrier, plain_count
        self.interval, self.points = envelope.interval, envelope.points
        self.weights, self.phases = envelope.weights, self.wave(self.points)

    def wave(self, x: Real) -> NDArray:
        return np.exp(1j * self.carrier * (x - self.interval[0]))

    @cached_property
    def plain(self) -> Line:
        return Lobatto(self.interval, self.plain_count, self.envelope.map_parameter)

    @property
    def doubled(self) -> Line:
        return self.envelope.doubled

    def cardinals(self, x: Real) -> NDArray:
        return self.wave(x)[:, None] * self.envelope.cardinals(x) * self.phases.conj()

    @cached_property
    def stiffness(self) -> NDArray:
        """(D + ik₀)ᴴ(D + ik₀), on the envelope."""
        shifted = self.envelope.gradient + 1j * self.carrier * np.eye(len(self))
        gradient = shifted * self.phases.conj()
        return gradient.conj().T @ gradient

    @cached_property
    def top_modes(self) -> NDArray:
        return self.envelope.top_modes * self.phases.conj()
