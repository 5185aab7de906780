"""A function in a unit of its own, such as a field so faint that its square would underflow."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.parameters import FIELD_SAMPLES, MAX_FIELD_SAMPLES
from schrodinger_tbc.problems.exact import ExactSolution
from schrodinger_tbc.problems.function import Detail, SpatialFunction
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.line import Domain, midpoints

FAINT = 1e-100
"""The square of an error that is 1e-16 of this still has its digits, on a box of any size."""


class Scaled(SpatialFunction):
    def __init__(self, function: SpatialFunction, unit: float) -> None:
        self.function, self.unit, self.extent = function, unit, function.extent
        self.cut_peak, self.cut_norm = function.cut_peak / unit, function.cut_norm / unit
        other = function.other_interpolant
        self.other_interpolant = other and Scaled(other, unit)

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        return self.function(*axes, t=t) / self.unit

    def continued(self, *axes: Real, t: float = 0.0) -> NDArray | None:
        values = self.function.continued(*axes, t=t)
        return None if values is None else values / self.unit

    def detail(self, domain: Domain, duration: float = 0.0) -> Detail | None:
        detail = self.function.detail(domain, duration)
        return detail and detail._replace(sheet_height=detail.sheet_height / self.unit)

    def analysed_as(self, domain: Domain, duration: float) -> str:
        return self.function.analysed_as(domain, duration)


def in_own_unit(problem: Problem) -> tuple[Problem, float]:
    """Return the scaled problem and its unit, which is 1 for any field that is not FAINT."""
    if isinstance(problem.initial, ExactSolution):
        return problem, 1.0
    count, detail = problem.dimensions, problem.initial.detail(problem.domain)
    # A coarse lattice may meet only the tails of a narrow packet, so a fine one has the last word.
    for size in (
        min(FIELD_SAMPLES[count], 64) // 2,
        round(MAX_FIELD_SAMPLES[count] ** (1 / count)),
    ):
        axes = [midpoints(size, ends) for ends in problem.domain]
        for axis, partition in enumerate(detail.axes if detail else []):
            axes[axis] = np.union1d(axes[axis], partition.middles(problem.domain[axis], 32))
        if (peak := float(abs(problem.initial(*axes)).max())) > FAINT:
            return problem, 1.0
    if not peak:
        return problem, 1.0
    unit = max(2.0 ** np.floor(np.log2(peak)), np.finfo(float).tiny)
    strength = problem.nonlinearity * unit * unit
    return replace(problem, initial=Scaled(problem.initial, unit), nonlinearity=strength), unit
