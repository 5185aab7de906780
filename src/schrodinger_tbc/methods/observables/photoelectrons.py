"""The spectrum of all that a pulse sets free from a V with a tail.

Far from the box, the frame that moves with the force is nearly at rest, as V is nearly level there.
So the spectrum is that of the flux through a far surface of that frame. What has not passed it by
t_max is counted too, as it will pass it once the force has ended.
"""

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import SettingError, warn
from schrodinger_tbc.methods.contract import Energies, Findings, Solution, Traces
from schrodinger_tbc.methods.observables.energy_grid import widths_of
from schrodinger_tbc.methods.propagators.traces import density
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.motion import Motion
from schrodinger_tbc.problems.problem import Problem

LEFT_MOMENTUM = 1e-2
"""Of its largest, the most that the force's impulse may be at t_max."""


class Photoelectrons:
    flaw = 0.0

    def __init__(self, wanted: Real, problem: Problem, motion: Motion, tolerance: float) -> None:
        if problem.edges != ((OPEN, OPEN),) or problem.nonlinearity:
            reason = "only on a line with two open ends, and without a `nonlinearity`"
            raise SettingError("energies", f"can go with a `force` and a tail `outside` {reason}")
        self.impulse = abs(float(motion.momentum(problem.t_max)))
        if self.impulse > LEFT_MOMENTUM * motion.fastest:
            raise SettingError(
                "energies",
                "can go with a `force` and a tail only for a whole pulse, whose integral up to "
                "t_max is zero",
            )
        self.wanted, self.order = np.unique(wanted, return_inverse=True)
        self.energies = Energies(self.wanted, widths_of(self.wanted, problem.t_max), motion)
        self.tolerance = tolerance

    def read(self, problem: Problem, solution: Solution, traces: Traces) -> Findings:
        spectrum = np.array([density(each) for each in traces.transforms.values()])
        spectrum /= solution.initial_norm**2
        # The impulse that is left shifts the energy of a wave by 2k times itself.
        shifts = 2 * self.impulse * np.sqrt(abs(self.wanted[1:]))
        if (area := (abs(np.diff(spectrum)) @ shifts).max()) > self.tolerance:
            warn(
                f"the force's integral up to t_max is not quite zero, which may change "
                f"outflow_spectrum by an area of {area:.0e}. Give a pulse that ends by then"
            )
        return {"outflow_spectrum": spectrum[:, self.order]}
