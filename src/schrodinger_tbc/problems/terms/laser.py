"""A uniform force that changes in time, as a laser's does."""

import math
from dataclasses import dataclass

from schrodinger_tbc.problems.analysis.history import history_of
from schrodinger_tbc.problems.forcing import Motions, Tilted
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.terms.term import (
    TAIL_ANGLE,
    TAIL_GROWTH,
    Structure,
    Term,
    TermAnalysis,
)


@dataclass(frozen=True, eq=False)
class DrivenForce(Term):
    """−f(t)·x u, in the length gauge within the box and in the velocity gauge beyond it.

    Let p′ = f, and let g(x) be x in the box and level off outside. With u = e^{ip·(x − g)} v, the
    term is −f·g v, and −∂² becomes (−i∂ + p(1 − g′))². So v is u in the box, and nothing grows with
    x. Each tail chooses its own g.
    """

    forced_motions: Motions

    @property
    def motions(self) -> Motions:
        return self.forced_motions

    def analysed(self, hamiltonian: Hamiltonian, duration: float) -> TermAnalysis:
        ramp, domain = Tilted(None, hamiltonian.domain, self.motions, True), hamiltonian.domain
        angles = {
            axis: min(math.atan(TAIL_GROWTH / motion.growth_in_tail), TAIL_ANGLE)
            for axis, motion in self.motions.items()
        }
        return TermAnalysis(
            Structure.DIAGONAL | Structure.DRIVEN | Structure.SPARSE,
            tails={side: angles[side[0]] for side in hamiltonian.open_sides if side[0] in angles},
            history=history_of(ramp, domain, duration, ramp.detail(domain, duration)),
        )
