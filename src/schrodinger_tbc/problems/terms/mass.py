"""A mass that varies in space."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.problems.analysis.guided import probe_of
from schrodinger_tbc.problems.analysis.outside import outside_values
from schrodinger_tbc.problems.analysis.potential import PotentialAnalysis
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.scaling import Scaled
from schrodinger_tbc.problems.terms.term import (
    Coefficients,
    Nodes,
    Side,
    Structure,
    Term,
    TermAnalysis,
)

MAX_CONTRAST = 1e4
"""The heaviest mass over the lightest. Meshes are made for the heaviest throughout."""


@dataclass(frozen=True, eq=False)
class Mass(Term):
    """−∇·(1/m)∇u, in units in which the heaviest mass in the box is 1."""

    levelling: ClassVar[str] = (
        "the mass goes on changing beyond {sides}, but outside the box the solver keeps it level"
    )
    mass: SpatialFunction

    @classmethod
    def in_own_unit(cls, mass: SpatialFunction, box: Hamiltonian) -> tuple["Mass", float]:
        """Return the term and the heaviest mass. A mass that cannot be one is refused."""
        samples = probe_of(box, mass, mass.detail(box.domain)).samples
        values = np.concatenate([each.ravel() for each in samples])
        lightest, heaviest = float(values.real.min()), float(values.real.max())
        if values.imag.any() or lightest <= 0:
            found = "is complex" if values.imag.any() else f"falls to {lightest:.3g}"
            raise SettingError("mass", f"must be real and positive in the whole box, but {found}")
        if heaviest > MAX_CONTRAST * lightest:
            reason = f"may vary by a factor of {MAX_CONTRAST:g}, not {heaviest / lightest:.3g}"
            raise SettingError("mass", reason)
        return cls(Scaled(mass, heaviest)), heaviest

    def analysed(self, hamiltonian: Hamiltonian, duration: float) -> TermAnalysis:
        found = PotentialAnalysis(hamiltonian.with_only(self.mass))
        return TermAnalysis(Structure.SPARSE, [found], k_factor=found.least**-0.5)

    def coefficients(self, nodes: Nodes, t: float) -> Coefficients:
        return Coefficients(
            factors=[nodes.reciprocal(a, self.mass) for a in range(len(nodes.points))]
        )

    def ignored(
        self, hamiltonian: Hamiltonian, side: Side, distances: Real, k: float, duration: float = 0.0
    ) -> Real:
        if (masses := outside_values(hamiltonian.with_only(self.mass), *side, distances)) is None:
            return np.zeros_like(distances)
        with np.errstate(all="ignore"):
            return k**2 * np.nan_to_num(abs(masses[0] / masses - 1)).clip(max=1).max(axis=1)

    def resampled(self) -> "Mass | None":
        other = self.mass.other_interpolant
        return Mass(other) if other else None
