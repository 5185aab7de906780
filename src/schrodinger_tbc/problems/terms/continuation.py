"""V beyond the open ends, where it goes on as its formula says."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.problems.analysis.analytic import change_of, tail_angle
from schrodinger_tbc.problems.analysis.outside import outside_values
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.terms.term import (
    Coefficients,
    Nodes,
    Side,
    Structure,
    Term,
    TermAnalysis,
)

TIMES = 64
"""At which a tail is looked at. They are uneven, so that they do not keep time with a drive."""


class Continuation(Term):
    """The difference between V and the levelled V, which is zero in the box.

    It is that of t = 0. What changes in time is levelled.
    """

    levelling: ClassVar[str] = (
        "the potential's tail changes in time beyond {sides}, but the solver keeps only the tail "
        "that it has at the start"
    )

    def analysed(self, hamiltonian: Hamiltonian, duration: float) -> TermAnalysis:
        angles = {side: tail_angle(hamiltonian, side) for side in hamiltonian.open_sides}
        tails = {side: angle for side, angle in angles.items() if angle is not None}
        return TermAnalysis(Structure.SPARSE if tails else Structure(0), tails=tails)

    def heights(self, hamiltonian: Hamiltonian, axes: Sequence[NDArray]) -> NDArray:
        return change_of(hamiltonian, axes)

    def coefficients(self, nodes: Nodes, t: float) -> Coefficients:
        return Coefficients(nodes.in_tails(lambda axes: change_of(nodes.hamiltonian, axes)))

    def ignored(
        self, hamiltonian: Hamiltonian, side: Side, distances: Real, k: float, duration: float = 0.0
    ) -> Real:
        if not hamiltonian.is_time_dependent:
            return np.zeros_like(distances)
        assert hamiltonian.potential
        detail = hamiltonian.potential.detail(hamiltonian.domain, duration)
        times = np.linspace(0, 1, TIMES) ** 2 * duration
        times = np.union1d(times, detail.time.middles((0, duration), TIMES) if detail else [])
        values = outside_values(
            replace(hamiltonian, is_continued=False), *side, distances, times.tolist()
        )
        assert values is not None
        with np.errstate(invalid="ignore"):
            tails = (values - values[0]).reshape(len(distances), len(times), -1)
            return np.nan_to_num(abs(tails - tails[:, :1])).max(axis=(1, 2))
