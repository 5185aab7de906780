"""What a term of a Hamiltonian must do. Meshes, the operator and propagators know no more of one.

Together the terms make the operator

    Hu = −Σ e^{iφ} ∂(c ∂(e^{−iφ}u)) + (d + c·a) u

where the sum is over the axes. Each term gives its part of the coefficients d, a, c and φ.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import Flag, auto
from typing import TYPE_CHECKING, NamedTuple, Protocol

from numpy.typing import NDArray

if TYPE_CHECKING:
    from schrodinger_tbc.problems.analysis.potential import PotentialAnalysis
    from schrodinger_tbc.problems.hamiltonian import Hamiltonian


class Structure(Flag):
    """What a Hamiltonian has beside −Δ. A propagator accepts some of these."""

    DIAGONAL = auto()
    """A function of place multiplies the field."""
    COUPLED = auto()
    """That function is no sum of one part along each axis."""
    SWITCHED = auto()
    """It changes in time, but only by jumps."""
    DRIVEN = auto()
    NONLINEAR = auto()
    SPARSE = auto()
    """It can be put only on a graded mesh, as a sparse matrix."""


class TermAnalysis(NamedTuple):
    """What is known of a term before any mesh is chosen."""

    structure: Structure
    functions: Sequence["PotentialAnalysis"] = ()
    """Those whose detail a mesh must follow, element by element."""
    focusing: float = 0.0
    """The most by which it raises a wave's k², for each unit of |u|²."""


class Coefficients(NamedTuple):
    """On the padded grid."""

    diagonal: NDArray | float = 0.0
    """d."""

    def plus(self, other: "Coefficients") -> "Coefficients":
        return Coefficients(self.diagonal + other.diagonal)


class Nodes(Protocol):
    """The padded grid of a graded mesh, which puts functions on itself."""

    def potential(self, t: float) -> NDArray:
        """Return V, with a stand-in for any wall that the mesh cannot follow."""


class Term(ABC):
    @abstractmethod
    def analysed(self, hamiltonian: "Hamiltonian", duration: float) -> TermAnalysis: ...

    @abstractmethod
    def coefficients(self, nodes: Nodes, t: float) -> Coefficients:
        """Return its part of the linear operator at the time t."""
