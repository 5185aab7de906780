"""A posed problem: i u_t + Δu = (V + g|u|²)u in a box, up to t_max."""

from dataclasses import dataclass

from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.exact import ExactSolution
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian


@dataclass(frozen=True, kw_only=True)
class Problem(Hamiltonian):
    """A Hamiltonian with a start and an end. Beyond an open end, the field starts from zero."""

    initial: SpatialFunction
    t_max: float
    force: tuple[SpatialFunction, ...] = ()
    """f(t) for each axis, as a function of one variable. It adds −f·x to V in all space."""

    @property
    def exact(self) -> ExactSolution | None:
        unbounded = (
            self.is_free and not self.force and all(ends == (OPEN, OPEN) for ends in self.edges)
        )
        return self.initial if unbounded and isinstance(self.initial, ExactSolution) else None
