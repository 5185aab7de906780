"""A Hamiltonian −Δ + V + g|u|² in a box, apart from any field that starts in it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.problems.edges import AXIS, FREE, OPEN, PERIODIC, Ends
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.terms.term import Term
from schrodinger_tbc.space.line import Domain, Fourier, Interval, Line, Lobatto
from schrodinger_tbc.space.radial import Radius


@dataclass(frozen=True)
class Hamiltonian:
    domain: Domain
    edges: tuple[Ends, ...]
    potential: SpatialFunction | None = None
    nonlinearity: float = 0.0
    further_terms: tuple[Term, ...] = ()
    radius: Radius | None = None
    """If the first axis is one."""
    is_continued: bool = False
    """Whether V goes on beyond an open end. Otherwise it keeps its value there."""

    @property
    def dimensions(self) -> int:
        return len(self.domain)

    @property
    def lengths(self) -> list[float]:
        return [high - low for low, high in self.domain]

    @property
    def is_free(self) -> bool:
        return not (self.potential or self.nonlinearity or self.further_terms or self.radius)

    @property
    def needs_graded_mesh(self) -> bool:
        return bool(self.further_terms or self.radius or (self.potential and self.is_continued))

    @property
    def is_time_dependent(self) -> bool:
        return bool(self.potential and self.potential.is_time_dependent)

    @property
    def is_static(self) -> bool:
        """Whether it is linear, and none of its terms changes in time."""
        is_driven = any(term.motions for term in self.further_terms)
        return not (is_driven or self.is_time_dependent or self.nonlinearity)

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

    def must_vanish(self, axis: int, side: int) -> bool:
        """Whether the initial field must vanish at an end that is not periodic."""
        end = self.edges[axis][side]
        return end not in FREE or bool(end == AXIS and self.radius and self.radius.angular_momentum)

    def measure(self, axis: int, x: NDArray) -> NDArray:
        """Return the volume for each unit of length, at points of an axis."""
        return self.radius.measure(x) if self.radius and axis == 0 else np.ones_like(x)

    def with_only(self, function: SpatialFunction) -> "Hamiltonian":
        """Return the same box with a function in the place of V, so that it can be analysed."""
        return Hamiltonian(self.domain, self.edges, function, radius=self.radius)

    def resampled(self) -> Self | None:
        """Return the same with all its samples read by a second interpolant, if it has any."""
        other = self.potential and self.potential.other_interpolant
        terms = [term.resampled() for term in self.further_terms]
        if not (other or any(terms)):
            return None
        pairs = zip(terms, self.further_terms, strict=True)
        further = tuple(new or old for new, old in pairs)
        return replace(self, potential=other or self.potential, further_terms=further)

    def element(self, axis: int, interval: Interval, count: int) -> Lobatto:
        if self.radius and axis == 0:
            return self.radius.element(interval, count)
        return Lobatto(interval, count)

    def line(self, axis: int, count: int, map_parameter: float | None = None) -> Line:
        if self.is_periodic(axis):
            return Fourier(self.domain[axis], count)
        return Lobatto(self.domain[axis], count, map_parameter)
