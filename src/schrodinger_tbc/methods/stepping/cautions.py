"""The errors of the paper's schemes that can be foreseen from the initial field's modes."""

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.errors import warn
from schrodinger_tbc.methods.monitor import LONGEST_TURN, NOTICEABLE, REMEDY, warn_of_step
from schrodinger_tbc.methods.schemes import Scheme
from schrodinger_tbc.problems.analysis.initial import InitialAnalysis
from schrodinger_tbc.space.grid import Grid

LARGEST_STEP_ERROR = 1e-2


class Content:
    """The initial field's share in each pair of modes, and their squared wavenumbers."""

    def __init__(self, grid: Grid, field: list[Complex]) -> None:
        squares = [np.meshgrid(a.stiffness, b.stiffness, indexing="ij") for a, b in grid.blocks]
        self.squares: Real = np.hstack([np.reshape(pair, (2, -1)) for pair in squares])
        power = np.concatenate([abs(block.ravel()) ** 2 for block in field])
        self.shares, self.rates = power / power.sum(), self.squares.sum(axis=0)
        self.norm = float(power.sum() ** 0.5)
        self.kinetic = float(self.shares @ self.rates)


def check_step(content: Content, initial: InitialAnalysis, scheme: Scheme, dt: float) -> None:
    """A wave of frequency k² errs by C (k²Δt)^p for each radian that it turns in the box."""
    problem, rates = initial.problem, content.rates
    stay = np.minimum(problem.t_max, max(problem.lengths) / (4 * np.sqrt(rates) + 1e-300))

    def error(step: float) -> float:
        each = scheme.error_constant * (rates * step) ** scheme.order * rates * stay
        return float(np.sqrt(content.shares @ each.clip(max=1) ** 2))

    step = min(dt, LONGEST_TURN / content.kinetic)
    while error(step) > LARGEST_STEP_ERROR:
        step *= 0.8
    if step < dt:
        warn_of_step(
            f"one step turns the phase by {content.kinetic * dt:.2g} radians, "
            f"for an error of about {error(dt):.0e}",
            problem.t_max / step,
        )


def check_high_frequency(content: Content, initial: InitialAnalysis) -> None:
    """The HF boundary reflects a wave at the angle θ to the normal by tan⁴(θ/2)."""
    squared = 0.0
    for axis, normal in enumerate(np.sqrt(content.squares)):
        cosine = normal / (np.sqrt(content.rates) + 1e-300)
        arriving = initial.share_near_open_ends(axis, 2 * normal * initial.problem.t_max)
        squared += content.shares @ (arriving * ((1 - cosine) / (1 + cosine)) ** 4)
    if squared > NOTICEABLE**2:
        warn(
            f"the high-frequency boundary reflects up to about {squared**0.5:.0e} of this field "
            f"by t_max, whatever nt is. Use a TBC-NP method. {REMEDY}"
        )
