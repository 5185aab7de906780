"""What lies beyond an open end, as a few unknowns with a symmetric matrix."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, Self

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Matrix
from schrodinger_tbc.methods.boundary.approximant import Approximant

OUTGOING = np.pi / 4
"""The angle at which pseudo-points let waves out."""


class Exterior(Protocol):
    """Its matrices act on the value T at the end, and then on its own unknowns, outwards."""

    @property
    def matrix(self) -> Matrix:
        """Its part of −d²/dx². The first row gives −∂ₙu at the end."""

    @property
    def dilation(self) -> Matrix:
        """The matrix's derivative by the logarithm of a factor on all its lengths."""

    def conjugate(self) -> Self:
        """Return the one that is turned the other way, for waves that come in."""


@dataclass(frozen=True, eq=False)
class PseudoPoints:
    """Where V is level, a field falls off as e^{−κx}, with κ² = V − E.

    The approximant is exact at κ = ρ_j e^{−iθ}. With θ = π/4 it lets waves out. With θ = 0 it is
    exact on decays, and the matrix is real. With θ = −π/4 it is exact on the waves that come in,
    and fade outwards, to feed a mode that V absorbs.
    """

    approximant: Approximant
    angle: float
    """θ."""

    @cached_property
    def powers(self) -> NDArray:
        """The power of a factor on the nodes ρ_j that each of the matrix's entries takes."""
        halves = np.r_[1 / 2, np.ones(self.approximant.order)]
        return np.add.outer(halves, halves)

    @cached_property
    def matrix(self) -> NDArray:
        """The form b₀T² − 2 Σ √b_k Tψ_k + Σ η_k²ψ_k², in which the fastest ψ_k comes first."""
        approximant = self.approximant
        matrix = np.diag(np.r_[approximant.constant, approximant.poles[::-1]])
        matrix[0, 1:] = matrix[1:, 0] = -np.sqrt(approximant.residues[::-1])
        return matrix * np.exp(-1j * self.angle * self.powers) if self.angle else matrix

    @property
    def dilation(self) -> NDArray:
        return -self.powers * self.matrix

    def conjugate(self) -> "PseudoPoints":
        return PseudoPoints(self.approximant, -self.angle)
