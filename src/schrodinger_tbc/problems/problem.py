"""A posed problem: i u_t + Δu = (V + g|u|²)u in a box, up to t_max."""

from dataclasses import dataclass

from schrodinger_tbc.problems.edges import OPEN, PERIODIC, Ends
from schrodinger_tbc.problems.exact import ExactSolution
from schrodinger_tbc.problems.source import Source
from schrodinger_tbc.space.line import Domain, Fourier, Line, Lobatto


@dataclass(frozen=True)
class Problem:
    """Beyond an open end, the field starts from zero and V keeps its value at the end."""

    domain: Domain
    edges: tuple[Ends, ...]
    t_max: float
    initial: Source
    potential: Source | None = None
    nonlinearity: float = 0.0

    @property
    def dimensions(self) -> int:
        return len(self.domain)

    @property
    def lengths(self) -> list[float]:
        return [high - low for low, high in self.domain]

    @property
    def is_free(self) -> bool:
        return self.potential is None and not self.nonlinearity

    @property
    def exact(self) -> ExactSolution | None:
        unbounded = self.is_free and all(ends == (OPEN, OPEN) for ends in self.edges)
        return self.initial if unbounded and isinstance(self.initial, ExactSolution) else None

    def is_periodic(self, axis: int) -> bool:
        return PERIODIC in self.edges[axis]

    def line(self, axis: int, count: int, depth: float | None = None) -> Line:
        interval = self.domain[axis]
        return (
            Fourier(interval, count) if self.is_periodic(axis) else Lobatto(interval, count, depth)
        )
