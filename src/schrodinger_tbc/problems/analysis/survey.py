"""The one analysis of a Hamiltonian, for runs and for modes. It never changes once it is made."""

import math
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import pairwise
from operator import or_
from typing import Self

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.problems.analysis.averaging import Averaging
from schrodinger_tbc.problems.analysis.beyond import Beyond
from schrodinger_tbc.problems.analysis.history import History
from schrodinger_tbc.problems.analysis.outline import StraightEdges, outline
from schrodinger_tbc.problems.analysis.potential import PotentialAnalysis
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.motion import Motion
from schrodinger_tbc.problems.terms.basic import terms_of
from schrodinger_tbc.problems.terms.term import Side, Structure, TermAnalysis

TURNED_SHARE = 1 / 4
"""Of a force's momentum, what counts across it. V turns few waves that far."""


@dataclass(frozen=True, eq=False)
class Survey:
    hamiltonian: Hamiltonian
    terms: tuple[TermAnalysis, ...]

    @classmethod
    def of(cls, hamiltonian: Hamiltonian, duration: float = 0.0) -> Self:
        terms = (term.analysed(hamiltonian, duration) for term in terms_of(hamiltonian))
        return cls(hamiltonian, tuple(terms))

    @cached_property
    def structure(self) -> Structure:
        return reduce(or_, (term.structure for term in self.terms), Structure(0))

    @property
    def potential(self) -> PotentialAnalysis | None:
        return self.terms[0].functions[0] if self.hamiltonian.potential else None

    @property
    def histories(self) -> list[History]:
        """Those of the terms that change in time."""
        return [term.history for term in self.terms if term.history]

    @property
    def motions(self) -> dict[int, Motion]:
        """Those of the forces that change in time, by their axes."""
        terms = self.hamiltonian.further_terms
        return {axis: motion for term in terms for axis, motion in term.motions.items()}

    def excursion(self, axis: int) -> float:
        """Return how far a force carries a wave along an axis, beside its own motion."""
        return float(np.ptp(self.motions[axis].range)) if axis in self.motions else 0.0

    def momentum(self, axis: int) -> float:
        """Return what a force adds to the wavenumbers along an axis."""
        shares = (
            (1 if own == axis else TURNED_SHARE) * x.fastest for own, x in self.motions.items()
        )
        return math.hypot(*shares)

    @property
    def focusing(self) -> float:
        """The most by which a wave's k² is raised, for each unit of |u|²."""
        return sum(term.focusing for term in self.terms)

    @property
    def coefficients(self) -> list[PotentialAnalysis]:
        """The functions beside V whose detail a mesh must follow."""
        return [
            each for term in self.terms for each in term.functions if each is not self.potential
        ]

    @property
    def k_factor(self) -> float:
        return math.prod(term.k_factor for term in self.terms)

    @property
    def k_increase(self) -> float:
        return sum(term.k_increase for term in self.terms)

    def wavenumbers(self, k: Real) -> Real:
        """Return the highest into which the linear terms beside V can turn some wavenumbers."""
        k2_increase = sum(term.k2_increase for term in self.terms)
        return np.sqrt((self.k_factor * k) ** 2 + k2_increase) + self.k_increase

    @cached_property
    def beyond(self) -> dict[Side, Beyond]:
        """What the terms do beyond each side that needs a tail."""
        sides = {side for term in self.terms for side in term.tails}
        angles = {s: min(term.tails.get(s, math.inf) for term in self.terms) for s in sides}
        return {side: Beyond(self.hamiltonian, side, angles[side]) for side in sorted(sides)}

    @property
    def falls(self) -> bool:
        """Whether V falls for ever in some direction, so that no state is bound."""
        return any(each.falls for each in self.beyond.values())

    @cached_property
    def outline(self) -> list[StraightEdges]:
        """The straight edges across each axis. Those of a volume are not looked for."""
        if (self.potential or self.coefficients) and self.hamiltonian.dimensions < 3:
            return outline(self.hamiltonian, self.potential, self.coefficients)
        return [StraightEdges()] * self.hamiltonian.dimensions

    def lattice_wavenumber(self, axis: int, density: float, duration: float, error: float) -> float:
        """Return the highest wavenumber of V's detail that two meshes could both average away.

        Only detail counts that makes more than the `error` in a field of this `density`.
        """
        if not self.potential:
            return 0.0
        ends = np.union1d(self.outline[axis].places, self.hamiltonian.domain[axis]).tolist()
        return max(
            Averaging(self.potential, axis, piece, density, duration).wavenumber(error)
            for piece in pairwise(ends)
        )
