"""A Hamiltonian −Δ + V + g|u|² in a box, apart from any field that starts in it."""

from dataclasses import dataclass

from schrodinger_tbc.problems.edges import OPEN, PERIODIC, Ends
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.terms.term import Term
from schrodinger_tbc.space.line import Domain, Fourier, Line, Lobatto


@dataclass(frozen=True)
class Hamiltonian:
    """Beyond an open end, V keeps its value at the end."""

    domain: Domain
    edges: tuple[Ends, ...]
    potential: SpatialFunction | None = None
    nonlinearity: float = 0.0
    further_terms: tuple[Term, ...] = ()

    @property
    def dimensions(self) -> int:
        return len(self.domain)

    @property
    def lengths(self) -> list[float]:
        return [high - low for low, high in self.domain]

    @property
    def is_free(self) -> bool:
        return not (self.potential or self.nonlinearity or self.further_terms)

    @property
    def is_time_dependent(self) -> bool:
        return bool(self.potential and self.potential.is_time_dependent)

    @property
    def is_static(self) -> bool:
        """And linear."""
        return not (self.is_time_dependent or self.nonlinearity)

    @property
    def open_sides(self) -> list[tuple[int, int]]:
        """The axis and the side of each open end."""
        return [
            (a, side) for a, ends in enumerate(self.edges) for side in (0, 1) if ends[side] == OPEN
        ]

    @property
    def is_open(self) -> bool:
        return any(OPEN in ends for ends in self.edges)

    def is_periodic(self, axis: int) -> bool:
        return PERIODIC in self.edges[axis]

    def line(self, axis: int, count: int, map_parameter: float | None = None) -> Line:
        if self.is_periodic(axis):
            return Fourier(self.domain[axis], count)
        return Lobatto(self.domain[axis], count, map_parameter)
