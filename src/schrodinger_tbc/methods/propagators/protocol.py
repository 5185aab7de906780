"""What a propagator must do. The controller and the recording know nothing else of one."""

from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple, Protocol, Self

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.errors import RunError, spelt_as
from schrodinger_tbc.methods.contract import Progress, Request, Series, Traces
from schrodinger_tbc.methods.discretisation.graded import GradedMesh
from schrodinger_tbc.methods.discretisation.mesh import Mesh
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.terms.term import Structure

MeshKind = type[Mesh | GradedMesh]


class Cost(NamedTuple):
    seconds: float
    """Counted for a nominal core, and never clocked. So a busy machine makes the same choices."""
    bytes: float
    """Beside the snapshots."""

    def plus(self, other: "Cost | None") -> "Cost":
        return Cost(self.seconds + other.seconds, self.bytes + other.bytes) if other else self


class Goal(NamedTuple):
    tolerance: float
    """For the error in time."""
    seconds: float
    """The most to spend on work that cannot be counted beforehand."""


class State(NamedTuple):
    values: Complex
    """√w u at the nodes. The next step may overwrite them."""
    outflow: Real | float = 0.0
    """Of the squared norm through each side so far, where that costs nothing to know."""


class Evolution(Protocol):
    """One run, which only moves forwards."""

    @property
    def error(self) -> float:
        """The error in time of all that has been asked for, over the initial norm."""

    @property
    def horizon(self) -> float:
        """The time up to which the work is already done."""

    def advance(self, t: float) -> None:
        """Advance to a snapshot's time, or to one that the propagator's `nearest` gave."""

    def state(self) -> State: ...

    def series(self, times: Real) -> Series:
        """Finish the run, and return its series at times up to t_max."""

    def traces(self) -> Traces:
        """Return the traces' transforms at the request's energies, once the run is finished."""

    def refined(self, tolerance: float) -> "Propagator | None":
        """Settings that should meet a tolerance which this run has missed, if there are any."""

    def step_factor(self) -> float:
        """The factor on the steps of `for_checks` that this run shows them to need, or else 1."""


class Propagator(Protocol):
    """A way to integrate in time, with its settings. It holds no system, so it serves several."""

    name: ClassVar[str]
    mesh: ClassVar[MeshKind]
    """The kind of mesh that it can bear."""
    is_its_own_trial: ClassVar[bool] = False
    """Whether a whole run costs no more than a check, so that the trial may as well make it."""
    limit: ClassVar[str]
    """Why it misses a tolerance when it may take no longer, to follow the word "because"."""

    @staticmethod
    def accepts(structure: Structure, box: Hamiltonian, request: Request) -> bool: ...

    @classmethod
    def first_guess(
        cls, analysis: Analysis, system: System, other: System, request: Request, goal: Goal
    ) -> Self:
        """The settings that should meet a goal on `system`.

        The checks will also run on the `other` one.
        """

    def for_checks(self) -> "Propagator":
        """The cheapest kind of run in which the errors of two systems can be told apart.

        Its error in time is the same on both, or is negligible.
        """

    def shortened(self, factor: float) -> Self:
        """Multiply the steps of its checks, or whatever else makes them cheap, by a factor."""
        return self

    def cheapest(self) -> Self:
        """Return the settings that take least time, whatever their error."""
        return self

    def nearest(self, times: Real) -> Real:
        """Return times near these, at which a run can stop at little cost."""
        return times

    def cost(self, system: System) -> Cost: ...

    def start(self, system: System, initial: Complex, progress: Progress) -> Evolution: ...

    @property
    def attributes(self) -> dict[str, Any]:
        """Its settings, for the run's file."""
        return {}


class LevelPropagator(Propagator, Protocol):
    """One that also runs without a tolerance, on given points and from one level to the next."""

    @classmethod
    def fixed(cls, analysis: Analysis, system: System, request: Request) -> Self: ...


class CollapseError(RunError):
    """The field has become too narrow for the grid. A finer one may yet hold it."""

    def __init__(self, time: float, points: Sequence[int]) -> None:
        super().__init__(
            f"the field collapses near t = {spelt_as('time', time)}: the nonlinearity narrows it "
            f"to the spacing of {' × '.join(map(str, points))} points. End the run sooner, or "
            "weaken the field"
        )
