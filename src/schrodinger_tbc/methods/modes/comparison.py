"""Modes beside those of a checking mesh, matched by their fields."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.modes.mode import Mode
from schrodinger_tbc.space.tensor import norm

ALIKE = 0.3
"""A mode that has this share in some others is one of them."""
NEAR, LEFT_OVER = 1e3, 1e-3
"""Energies within so many times the least gap are near. Fields match if they leave so little."""


class Comparison:
    """Fields are rows of √w u on the finer mesh, with the norm 1."""

    def __init__(
        self,
        energies: Complex,
        fields: Complex,
        others: Sequence[Mode],
        other_fields: Complex,
        worst: Real,
    ) -> None:
        """A mode that the `others` lack gets the `worst` gap."""
        self.fields, self.others, self.other_fields = fields, others, other_fields
        self.other_energies = np.array([mode.energy for mode in others], complex)
        self.shares = np.zeros((len(fields), len(others)))
        """Of each mode, in each of the others."""
        for index, energy in enumerate(energies if others else ()):
            self.shares[index] = self.shares_of(fields[index], energy)
        is_matched = self.shares > ALIKE * self.shares.max(axis=1, initial=0)[:, None]
        gaps = (energies[:, None] - self.other_energies) * is_matched
        is_found = self.shares.sum(axis=1) >= ALIKE
        self.energy_gaps = np.where(is_found, abs(gaps).max(axis=1, initial=0), worst)
        self.imag_gaps = np.where(is_found, abs(gaps.imag).max(axis=1, initial=0), worst)

    def shares_of(self, field: Complex, energy: complex) -> Real:
        """Return a field's shares in the others of the nearest energies, or else in all of them.

        States that lie mostly outside the box, as Rydberg's do, differ little within it.
        """
        gaps, shares = abs(self.other_energies - energy), np.zeros(len(self.others))
        for is_taken in (gaps <= gaps.min(), gaps <= NEAR * gaps.min(), gaps < np.inf):
            weights = np.linalg.lstsq(self.other_fields[is_taken].T, field)[0]
            shares[is_taken] = abs(weights) ** 2
            if norm(weights @ self.other_fields[is_taken] - field) ** 2 < LEFT_OVER:
                break
        return shares

    def nearest_mixture(self, index: int, partners: NDArray) -> tuple[float, Complex]:
        """The mixture of some others that is nearest a mode: its gap, and its own values."""
        fields, field = self.other_fields[partners], self.fields[index]
        weights = np.linalg.lstsq(fields.T, field)[0]
        own = [self.others[j].values / norm(self.others[j].values) for j in partners]
        return norm(weights @ fields - field), np.tensordot(weights, own, 1)
