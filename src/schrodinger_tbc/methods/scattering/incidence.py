"""What a kind of incoming wave must do. The sweep and the trial know no more of one."""

from abc import ABC, abstractmethod
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.scattering.contract import Amplitudes, ScatteringMatrix
from schrodinger_tbc.methods.scattering.equation import Equation, Projection


class Response(NamedTuple):
    """Each array has a first index for the energy."""

    values: Complex
    """What goes out, on (energy, way out, incoming wave)."""
    scales: Real
    """The size of which the tolerance is a share."""
    probe: Real
    rounding: Real
    traces: Real
    """These three are the equation's `Sizes`."""

    @classmethod
    def joined(cls, parts: list["Response"]) -> "Response":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def probe_gaps(self, other: "Response") -> Real:
        return abs(np.log(self.probe / other.probe))


class Exposure(NamedTuple):
    """A change of V beyond a side moves the relative result by at most

    strength · ∫ (reach(x) + 1/2|κ|) e^{−2 Re κ x} |dV(x)|

    where reach(x) is x plus the box's length if phases count from the origin, and otherwise 0.
    """

    strengths: Real
    rates: Complex
    """κ. Both are on (energy, open side)."""
    counts_from_origin: bool


class Incidence(ABC):
    equation: Equation
    labels: list[tuple[int, int]]
    """For each incoming wave, the number of its side, and its own number there."""
    has_fixed_modes: bool = True
    """Whether several energies can share a basis."""

    @property
    def count(self) -> int:
        return len(self.labels)

    @abstractmethod
    def has_wave(self, other: Self, energies: Real) -> NDArray:
        """Return whether anything may come in at each energy, judging by two meshes."""

    @abstractmethod
    def sources(self, energy: float) -> Complex:
        """Return a column for each incoming wave."""

    @abstractmethod
    def response(self, projection: Projection, energies: Real) -> Response: ...

    def fields(self, energy: float) -> Complex:
        """Return the whole scaled fields, on (incoming wave, x1, …)."""
        return self.equation.at_nodes(self.equation.solved(energy, self.sources(energy))[:, :-1])

    def amplitudes(self, energy: float) -> Real:
        """Return that of the wave which comes in, in each of the fields. It is NaN if none does."""
        return np.ones(self.count)

    @abstractmethod
    def sensitivities(self, energies: Real) -> Real:
        """Return how far the values move for a change of 1 in y*Hy."""

    def shared_with(self, other: Self) -> tuple[NDArray, NDArray]:
        """Return the numbers in both of the incoming waves that it shares with another mesh."""
        return (
            np.flatnonzero([label in other.labels for label in self.labels]),
            np.flatnonzero([label in self.labels for label in other.labels]),
        )

    def gaps(self, other: Self, energies: Real, values: Complex, others: Complex) -> Real:
        """Return the largest difference at each energy from another mesh's values."""
        return abs(values - others).max(axis=(1, 2))

    @abstractmethod
    def doubts(self, energies: Real, response: Response) -> dict[str, Real]:
        """Return the relative errors that no finer mesh would lower, by their reasons."""

    @abstractmethod
    def exposure(self, energies: Real, response: Response) -> Exposure: ...

    @abstractmethod
    def answer(
        self, energies: Real, has_wave: NDArray, values: Complex
    ) -> ScatteringMatrix | Amplitudes:
        """The values are only for the energies at which a wave comes in."""
