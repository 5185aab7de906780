"""The bound states that a formula names as mode(n)."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import InputError
from schrodinger_tbc.methods.contract import Silent
from schrodinger_tbc.methods.modes.contract import Fields, ModeRequest
from schrodinger_tbc.methods.modes.solver import find_modes
from schrodinger_tbc.problems.function import Detail, SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.runs.timing import thread_limit
from schrodinger_tbc.space.limits import MAX_CHOSEN_POINTS
from schrodinger_tbc.space.line import Domain
from schrodinger_tbc.space.tensor import along_each, outer


class AtStart(SpatialFunction):
    """A potential as it is at t = 0."""

    def __init__(self, potential: SpatialFunction) -> None:
        self.potential, self.other_interpolant = potential, potential.other_interpolant

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        return self.potential(*axes)

    def detail(self, domain: Domain, duration: float = 0.0) -> Detail | None:
        return self.potential.detail(domain)

    def continued(self, *axes: Real, t: float = 0.0) -> NDArray | None:
        return self.potential.continued(*axes)

    def analytic(self, axes: Sequence[NDArray], anchors: Sequence[Real]) -> NDArray | None:
        return self.potential.analytic(axes, anchors)

    def range_bound(self, cells: Real) -> float:
        return self.potential.range_bound(cells)


class BoundState(SpatialFunction):
    """It is zero outside its box."""

    def __init__(self, fields: Fields, index: int) -> None:
        self.lines, values = fields.lines, fields.values[index]
        self.values = values if values.imag.any() else values.real

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        inside = [x.clip(*line.interval) for x, line in zip(axes, self.lines, strict=True)]
        matrices = [line.interpolation(x) for x, line in zip(inside, self.lines, strict=True)]
        is_inside = outer(x == kept for x, kept in zip(axes, inside, strict=True))
        return along_each(matrices, self.values) * is_inside


def bound_states(
    hamiltonian: Hamiltonian, indices: Collection[int], tolerance: float, is_level: bool
) -> dict[int, SpatialFunction]:
    """Each has its twin from a coarser mesh as its other interpolant, so a run counts their gap."""
    potential, dimensions = hamiltonian.potential, hamiltonian.dimensions
    static = hamiltonian
    if potential and potential.is_time_dependent:
        static = replace(hamiltonian, potential=AtStart(potential))
    points = (MAX_CHOSEN_POINTS[dimensions],) * dimensions
    request = ModeRequest(
        max(indices) + 1, None, tolerance, points, is_level, tuple(sorted(indices))
    )
    with thread_limit():
        found = find_modes(static, request, Silent())
    if (count := len(found.energies)) <= max(indices):
        raise InputError(
            f"there is no mode({max(indices)}), as the potential has {count} bound "
            f"state{'s' * (count != 1)} at t = 0. They are counted from 0"
        )
    states: dict[int, SpatialFunction] = {}
    for index in indices:
        states[index] = BoundState(found.fields, index)
        states[index].other_interpolant = BoundState(found.checks, index)
    return states
