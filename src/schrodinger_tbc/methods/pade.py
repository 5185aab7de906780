"""The diagonal Padé approximant of √z, and the filters that its poles become in time."""

from dataclasses import dataclass

import numpy as np

from schrodinger_tbc.compiled.arrays import Complex, Real
from schrodinger_tbc.methods.schemes import Scheme
from schrodinger_tbc.space.grid import Block


@dataclass(frozen=True)
class Pade:
    """√z ≈ b₀ − Σ b_k / (z + η_k²) for k = 1…order, expanded about z = scale."""

    order: int
    scale: float = 1.0

    @property
    def constant(self) -> float:
        """b₀."""
        return (2 * self.order + 1) * self.scale**0.5

    @property
    def poles(self) -> Real:
        """η_k²."""
        angles = np.arange(1, self.order + 1) * np.pi / (2 * self.order + 1)
        return self.scale * np.tan(angles) ** 2

    @property
    def residues(self) -> Real:
        """b_k."""
        return 2 * self.poles * (self.scale + self.poles) / self.constant

    def both_orders(self) -> tuple[Real, Real]:
        """The poles with η₀ = 0 in front, and two rows of weights on 1/(z + η_k²).

        The first row, −b_k, gives √z − b₀. The second, d_k, gives 1/√z.
        """
        # d₀ = b₀ − Σ b_k/η_k², without the cancellation.
        at_zero = self.scale / self.constant
        weights = [np.r_[0, -self.residues], np.r_[at_zero, self.residues / self.poles]]
        return np.r_[0, self.poles], np.array(weights)


def pole_filters(poles: Real, scheme: Scheme, rho: float) -> Real:
    """The scheme for φ' = −η²φ + T, as the rows (gain, lag, keep, recall) of

    φʲ⁺¹ = gain · Tʲ⁺¹ + ψʲ⁺¹,    ψʲ⁺¹ = lag · Tʲ + keep · φʲ + recall · φʲ⁻¹.

    ψ is the part of the next φ that the past decides.
    """
    gain, extra = 1 / (rho + poles), scheme.reach - 1
    present, before = (scheme.reach * rho * gain * weight for weight in scheme.predictor)
    return np.array([gain, extra * gain, present - extra, before])


def automatic_scale(blocks: list[Block], field: list[Complex]) -> float:
    """The field's mean squared wavenumber per axis: the z at which its waves meet an edge."""
    kinetic = total = 0.0
    for (first, second), coefficients in zip(blocks, field, strict=True):
        power = np.abs(coefficients) ** 2
        kinetic += (np.add.outer(first.stiffness, second.stiffness) * power).sum()
        total += power.sum()
    return float(kinetic / total / 2)
