"""⟨φ|u⟩/‖φ‖ over the box, at each recorded time."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.methods.contract import Findings
from schrodinger_tbc.methods.observables.moments import Integrand, with_doubt
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.scaling import Scaled
from schrodinger_tbc.space.line import Line
from schrodinger_tbc.space.tensor import root_weights


class Overlaps:
    def __init__(
        self, states: Mapping[str, SpatialFunction], box: Hamiltonian, times: Real
    ) -> None:
        self.recorded, self.integrands = times, [Integrand(phi, box) for phi in states.values()]
        for name, integrand in zip(states, self.integrands, strict=True):
            if not (peak := integrand.peak):
                raise SettingError(f"overlaps.{name}", "the state is zero at every point")
            integrand.function = Scaled(integrand.function, peak)  # Its square may not underflow.
            integrand.axes = tuple(range(box.dimensions))

    def times(self, lines: Sequence[Line]) -> Real:
        return self.recorded

    def start(self, lines: Sequence[Line]) -> "OverlapSeries":
        return OverlapSeries(self.integrands, lines)


class OverlapSeries:
    def __init__(self, integrands: Sequence[Integrand], lines: Sequence[Line]) -> None:
        self.series, roots = list[Complex](), root_weights(lines)
        found = (f.moments(lines, lines, twin) for f in integrands for twin in (False, True))
        self.rows = np.array([(each / roots).ravel() / math.sqrt(square) for each, square in found])

    def look(self, t: float, values: Complex) -> None:
        twins = self.rows.reshape(-1, 2, values.size)
        self.series.append(np.array([with_doubt(rows, values.ravel()) for rows in twins]))

    def findings(self) -> tuple[Findings, float]:
        own, doubts = np.transpose(self.series)
        return {"overlap": own}, float(doubts.real.max())
