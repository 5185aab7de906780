"""A static magnetic field across a plane, by its vector potential."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.problems.analysis.outline import outline
from schrodinger_tbc.problems.analysis.outside import ACROSS
from schrodinger_tbc.problems.analysis.potential import PotentialAnalysis
from schrodinger_tbc.problems.edges import INFINITE
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.terms.term import (
    Coefficients,
    Nodes,
    Side,
    Structure,
    Term,
    TermAnalysis,
)
from schrodinger_tbc.space.line import midpoints

USUAL_SHARE = 0.99
"""Of the box, in which A is below its usual size. The rest may hold a singular line of flux."""
STEP = 1e-5
"""Of the box, for the central differences that give the field outside."""
LEAST_CHANGE = 1e-4
"""Of A's size. A jump that is smaller is A's slope, and a curl that is smaller may be rounding."""


@dataclass(frozen=True, eq=False)
class VectorPotential(Term):
    """(−i∇ − A)²u, by the phases φ = ∫A dx along each axis, which keep the gauge's freedom exact.

    Outside, A's part along a side keeps its value there, and its normal part is 0.
    """

    levelling: ClassVar[str] = (
        "the vector potential has a magnetic field beyond {sides}, but outside the box the solver "
        "takes that to be zero"
    )
    components: tuple[SpatialFunction, ...]

    def analysed(self, hamiltonian: Hamiltonian, duration: float) -> TermAnalysis:
        found = [PotentialAnalysis(hamiltonian.with_only(each)) for each in self.components]
        axes = found[0].probes[0].axes
        sizes = np.hypot(*(abs(each(*axes)) for each in self.components))
        if hamiltonian.potential:
            sizes = sizes[hamiltonian.potential(*axes).real < INFINITE]
        usual = float(np.quantile(sizes, USUAL_SHARE))
        for axis, each in enumerate(found):
            check_component(axis, each, usual)
        return TermAnalysis(Structure.SPARSE, found, k_increase=usual)

    def coefficients(self, nodes: Nodes, t: float) -> Coefficients:
        return Coefficients(phases=[nodes.integral(*each) for each in enumerate(self.components)])

    def ignored(
        self, hamiltonian: Hamiltonian, side: Side, distances: Real, k: float, duration: float = 0.0
    ) -> Real:
        """A field B changes the wavenumber along the side by ∫B ds."""
        (axis, end), step = side, STEP * min(hamiltonian.lengths)
        axes = [midpoints(ACROSS[2], ends) for ends in hamiltonian.domain]
        axes[axis] = hamiltonian.domain[axis][end] + (2 * end - 1) * (distances + 2 * step)
        slopes = []
        for across, component in zip((1, 0), self.components, strict=True):
            moved = ([x + s * step * (a == across) for a, x in enumerate(axes)] for s in (-1, 1))
            below, above = (component.continued(*each) for each in moved)
            if below is None or above is None:
                return np.zeros_like(distances)
            slopes.append(np.nan_to_num(above - below) / (2 * step))
        fields = abs(slopes[1] - slopes[0]) - LEAST_CHANGE * abs(slopes[0]).max()
        change = np.cumsum(fields.max(axis=1 - axis).clip(min=0) * np.diff(distances, prepend=0))
        return change * (2 * k + change)

    def resampled(self) -> "VectorPotential | None":
        if not any(each.other_interpolant for each in self.components):
            return None
        return VectorPotential(tuple(each.other_interpolant or each for each in self.components))


def check_component(axis: int, found: PotentialAnalysis, size: float) -> None:
    setting = f"vector_potential.x{axis + 1}"
    if any(values.imag.any() for values in found.probes[0].samples):
        raise SettingError(setting, "must be real")
    places, sides, _ = outline(found.box, found)[1 - axis]
    jumps = abs(np.diff(sides, axis=1)).max(axis=(1, 2), initial=0) > LEAST_CHANGE * size
    if jumps.any():
        raise SettingError(
            setting,
            f"jumps across x{2 - axis} = {places[jumps][0]:g}, so the magnetic field is infinite "
            "there. Choose a gauge in which it is continuous",
        )
