"""Modes beside those of a checking mesh, matched by their fields."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.modes.mode import Mode
from schrodinger_tbc.space.tensor import norm

ALIKE = 0.3
"""A mode that has this share in some others is one of them."""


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
        if others:
            self.shares = abs(np.linalg.lstsq(other_fields.T, fields.T)[0].T) ** 2
        is_matched = self.shares > ALIKE * self.shares.max(axis=1, initial=0)[:, None]
        gaps = (energies[:, None] - self.other_energies) * is_matched
        is_found = self.shares.sum(axis=1) >= ALIKE
        self.energy_gaps = np.where(is_found, abs(gaps).max(axis=1, initial=0), worst)
        self.imag_gaps = np.where(is_found, abs(gaps.imag).max(axis=1, initial=0), worst)

    def nearest_mixture(self, index: int, partners: NDArray) -> tuple[float, Complex]:
        """The mixture of some others that is nearest a mode: its gap, and its own values."""
        fields, field = self.other_fields[partners], self.fields[index]
        weights = np.linalg.lstsq(fields.T, field)[0]
        own = [self.others[j].values / norm(self.others[j].values) for j in partners]
        return norm(weights @ fields - field), np.tensordot(weights, own, 1)
