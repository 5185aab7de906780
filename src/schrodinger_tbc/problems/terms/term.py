"""What a term of a Hamiltonian must do. Meshes, the operator and propagators know no more of one.

Together the terms make the operator

    Hu = −Σ e^{iφ} ∂(c ∂(e^{−iφ}u)) + (d + c·a) u

where the sum is over the axes. Each term gives its part of the coefficients d, a, c and φ.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from enum import Flag, auto
from types import MappingProxyType
from typing import TYPE_CHECKING, ClassVar, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.problems.function import SpatialFunction

if TYPE_CHECKING:
    from schrodinger_tbc.problems.analysis.history import History
    from schrodinger_tbc.problems.analysis.potential import PotentialAnalysis
    from schrodinger_tbc.problems.hamiltonian import Hamiltonian
    from schrodinger_tbc.problems.motion import Motion

Side = tuple[int, int]
"""An axis, and 0 for its lower end or 1 for its upper."""
TAIL_ANGLE = 0.6
"""By which a tail turns into the complex plane. A Gaussian would grow along one beyond π/4."""
TAIL_GROWTH = 3
"""A tail that turns may have gain, which in the whole run multiplies a wave by e^this at most."""


class Structure(Flag):
    """What a Hamiltonian has beside −Δ. A propagator accepts some of these."""

    DIAGONAL = auto()
    """A function of place multiplies the field."""
    COUPLED = auto()
    """That function is no sum of one part along each axis."""
    SWITCHED = auto()
    """It changes in time, but only by jumps."""
    DRIVEN = auto()
    MOVING_WALL = auto()
    """A hard wall moves."""
    NONLINEAR = auto()
    SPARSE = auto()
    """It can be put only on a graded mesh, as a sparse matrix."""


class TermAnalysis(NamedTuple):
    """What is known of a term before any mesh is chosen.

    It can turn a wave of the wavenumber k and the density |u|² into one of at most the wavenumber

        √((k_factor · k)² + k2_increase + focusing · |u|²) + k_increase
    """

    structure: Structure
    functions: Sequence["PotentialAnalysis"] = ()
    """Those whose detail a mesh must follow, element by element."""
    tails: Mapping[Side, float] = MappingProxyType({})
    """The open sides beyond which it is not level, each with the most that a tail may turn."""
    k_factor: float = 1.0
    k2_increase: float = 0.0
    focusing: float = 0.0
    k_increase: float = 0.0
    history: "History | None" = None
    """How it changes in time, if it does."""


class Coefficients(NamedTuple):
    """Arrays on the padded grid. Along its own axis, c or φ is at each element's nodes in turn."""

    diagonal: NDArray | float = 0.0
    """d."""
    angular: NDArray | float = 0.0
    """a."""
    factors: Sequence[Real] = ()
    """c for each axis, if it is not 1."""
    phases: Sequence[Real] = ()
    """φ for each axis, if it is not 0."""

    def plus(self, other: "Coefficients") -> "Coefficients":
        """Return the sum. One term at most may give c, and one φ."""
        assert not (self.factors and other.factors) and not (self.phases and other.phases)
        return Coefficients(
            self.diagonal + other.diagonal,
            self.angular + other.angular,
            self.factors or other.factors,
            self.phases or other.phases,
        )


class Nodes(Protocol):
    """The padded grid of a graded mesh, which puts functions on itself."""

    hamiltonian: "Hamiltonian"
    points: list[NDArray]
    """On each axis. They are complex in a tail that turns, and pseudo-points lie at their end."""

    def potential(self, t: float) -> NDArray:
        """Return V as it is when levelled, with a stand-in for any wall that is too steep."""

    def in_tails(self, function: Callable[[Sequence[NDArray]], NDArray]) -> NDArray:
        """Return a function of the axes' points that is zero in the box."""

    def reciprocal(self, axis: int, function: SpatialFunction) -> Real:
        """Return 1 over a function of at most 1, as the c of an axis."""

    def integral(self, axis: int, function: SpatialFunction) -> Real:
        """Return a function's integral along an axis, as its φ."""


class Term(ABC):
    levelling: ClassVar[str] = ""
    """Words for what the solver ignores of it beyond the {sides}, if anything."""

    @abstractmethod
    def analysed(self, hamiltonian: "Hamiltonian", duration: float) -> TermAnalysis: ...

    def heights(self, hamiltonian: "Hamiltonian", axes: Sequence[NDArray]) -> NDArray | float:
        """Return what it adds to V at some points, which may be complex outside the box."""
        return 0.0

    def coefficients(self, nodes: Nodes, t: float) -> Coefficients:
        """Return its part of the linear operator at the time t."""
        return Coefficients(self.heights(nodes.hamiltonian, nodes.points))

    @property
    def motions(self) -> Mapping[int, "Motion"]:
        """For each axis along which it is a force that changes in time, what that force does."""
        return {}

    def ignored(
        self,
        hamiltonian: "Hamiltonian",
        side: Side,
        distances: Real,
        k: float,
        duration: float = 0.0,
    ) -> Real:
        """Return the energy that a wave misses at distances from a side, by the `levelling`."""
        return np.zeros_like(distances)

    def resampled(self) -> "Term | None":
        """Return the same with its samples read by a second interpolant, if it has any."""
        return None
