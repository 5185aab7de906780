"""A constant force in all space."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.terms.term import TAIL_ANGLE, Structure, Term, TermAnalysis


@dataclass(frozen=True)
class ConstantForce(Term):
    """−f·x u."""

    components: tuple[float, ...]

    def analysed(self, hamiltonian: Hamiltonian, duration: float) -> TermAnalysis:
        sides = [side for side in hamiltonian.open_sides if self.components[side[0]]]
        return TermAnalysis(
            Structure.DIAGONAL | Structure.SPARSE,
            tails=dict.fromkeys(sides, TAIL_ANGLE),
            k2_increase=float(np.abs(self.components) @ hamiltonian.lengths),
        )

    def heights(self, hamiltonian: Hamiltonian, axes: Sequence[NDArray]) -> NDArray | float:
        return -sum(f * x for f, x in zip(self.components, np.ix_(*axes), strict=True))


def check_direction(box: Hamiltonian, axis: int, setting: str = "force") -> None:
    """Refuse a force along an axis on which −f·x has no meaning as a term."""
    if box.is_periodic(axis):
        reason = (
            "cannot act along an axis whose `edges` are periodic, in a search for modes or beside "
            "a tail, a `mass` or a `vector_potential`"
        )
        raise SettingError(setting, reason)
    if box.radius and axis == 0:
        raise SettingError(setting, "must be 0 along the radius of a round `geometry`")
