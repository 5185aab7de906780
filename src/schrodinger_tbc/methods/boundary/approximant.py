"""The rational approximant of √z that makes a transparent boundary local in time."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from schrodinger_tbc.arrays import Real

OMEGA = np.exp(0.25j * np.pi)


@dataclass(frozen=True, eq=False)
class Approximant:
    """√z ≈ b₀ − Σ b_k / (z + η_k²) for k = 1…K, which is exact at 2K + 1 nodes √z = ρ_j."""

    nodes: Real
    """ρ_j."""
    poles: Real
    """η_k²."""
    residues: Real
    """b_k."""

    @classmethod
    def pade(cls, order: int, scale: float = 1.0) -> Self:
        """The paper's: all nodes lie at z = scale."""
        count = 2 * order + 1
        poles = scale * np.tan(np.arange(1, order + 1) * np.pi / count) ** 2
        residues = 2 * poles * (scale + poles) / (count * scale**0.5)
        return cls(np.full(count, scale**0.5), poles, residues)

    @classmethod
    def through(cls, nodes: Real) -> Self:
        """Σ_j arctan(η_k/ρ_j) = kπ, and b_k = 2η_k² / Σ_j ρ_j/(ρ_j² + η_k²)."""
        angles = np.pi * np.arange(1, len(nodes) // 2 + 1)
        eta, change = np.zeros(len(angles)), np.ones(len(angles))
        while True:  # The sum is concave, so Newton's iterates rise to the root.
            slope = (nodes / (nodes**2 + eta[:, None] ** 2)).sum(axis=1)
            if (abs(change) < 1e-9 * eta).all():
                return cls(nodes, eta**2, 2 * eta**2 / slope)
            change = (angles - np.arctan(eta[:, None] / nodes).sum(axis=1)) / slope
            eta += change

    @property
    def order(self) -> int:
        return len(self.poles)

    @property
    def constant(self) -> float:
        """b₀."""
        return float(self.nodes.sum())

    def both_orders(self) -> tuple[Real, Real]:
        """The poles with η₀ = 0 in front, and two rows of weights on 1/(z + η_k²).

        The first row, −b_k, gives √z − b₀. The second, d_k, gives 1/√z.
        """
        # d₀ = b₀ − Σ b_k/η_k², without the cancellation.
        at_zero = 1 / (1 / self.nodes).sum()
        weights = [np.r_[0, -self.residues], np.r_[at_zero, self.residues / self.poles]]
        return np.r_[0, self.poles], np.array(weights)
