"""The potential and the nonlinearity as terms, and the list of all a Hamiltonian's terms."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.parameters import FOCUSING
from schrodinger_tbc.problems.analysis.potential import PotentialAnalysis
from schrodinger_tbc.problems.edges import INFINITE
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.terms.centrifugal import Centrifugal
from schrodinger_tbc.problems.terms.continuation import Continuation
from schrodinger_tbc.problems.terms.term import Coefficients, Nodes, Structure, Term, TermAnalysis


class Potential(Term):
    """Vu. A mesh finds the wavenumbers that it causes from its depth in each element."""

    def analysed(self, hamiltonian: Hamiltonian, duration: float) -> TermAnalysis:
        found, structure = PotentialAnalysis(hamiltonian, duration), Structure.DIAGONAL
        if hamiltonian.is_time_dependent:
            history = found.history
            structure |= Structure.SWITCHED if history.only_switches else Structure.DRIVEN
            structure |= Structure.MOVING_WALL if history.largest_change > INFINITE else structure
            return TermAnalysis(structure, [found], history=history)
        if not found.is_separable:
            structure |= Structure.COUPLED
        return TermAnalysis(structure, [found])

    def coefficients(self, nodes: Nodes, t: float) -> Coefficients:
        return Coefficients(nodes.potential(t))


@dataclass(frozen=True)
class Nonlinearity(Term):
    """g|u|²u. A propagator that accepts it applies it by itself."""

    strength: float

    def analysed(self, hamiltonian: Hamiltonian, duration: float) -> TermAnalysis:
        return TermAnalysis(Structure.NONLINEAR, focusing=FOCUSING * abs(self.strength))


def terms_of(hamiltonian: Hamiltonian) -> list[Term]:
    """Return all its terms beside −Δ. The potential comes first, if there is one."""
    terms: list[Term] = [Potential()] if hamiltonian.potential else []
    terms += [Nonlinearity(hamiltonian.nonlinearity)] if hamiltonian.nonlinearity else []
    terms += [Continuation()] if hamiltonian.potential and hamiltonian.is_continued else []
    terms += [Centrifugal()] if hamiltonian.radius else []
    return [*terms, *hamiltonian.further_terms]


def further_heights(hamiltonian: Hamiltonian, axes: Sequence[NDArray]) -> NDArray:
    """Return what all the terms add to the levelled V, on the tensor product of some points."""
    total = sum(term.heights(hamiltonian, axes) for term in terms_of(hamiltonian))
    return total + np.zeros(tuple(map(len, axes)))
