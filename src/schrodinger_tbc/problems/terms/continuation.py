"""V beyond the open ends, where it goes on as its formula says."""

from collections.abc import Sequence

from numpy.typing import NDArray

from schrodinger_tbc.problems.analysis.analytic import change_of, tail_angle
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.terms.term import Coefficients, Nodes, Structure, Term, TermAnalysis


class Continuation(Term):
    """The difference between V and the levelled V, which is zero in the box."""

    def analysed(self, hamiltonian: Hamiltonian, duration: float) -> TermAnalysis:
        angles = {side: tail_angle(hamiltonian, side) for side in hamiltonian.open_sides}
        tails = {side: angle for side, angle in angles.items() if angle is not None}
        return TermAnalysis(Structure.SPARSE if tails else Structure(0), tails=tails)

    def heights(self, hamiltonian: Hamiltonian, axes: Sequence[NDArray]) -> NDArray:
        return change_of(hamiltonian, axes)

    def coefficients(self, nodes: Nodes, t: float) -> Coefficients:
        return Coefficients(nodes.in_tails(lambda axes: change_of(nodes.hamiltonian, axes)))
