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


class Field(Protocol):
    """The field of one run, which only moves forwards."""

    def advance(self, t: float) -> None:
        """Advance to a snapshot's time, or to one that the propagator's `nearest` gave."""

    def state(self) -> State: ...


class Starter(Protocol):
    def start(self, system: System, initial: Complex, progress: Progress) -> Field: ...


class Evolution(Field, Protocol):
    """A run that knows its series and its error."""

    @property
    def error(self) -> float:
        """The error in time of all that has been asked for, over the initial norm."""

    @property
    def horizon(self) -> float:
        """The time up to which the work is already done."""
        return 0.0

    def series(self, times: Real) -> Series:
        """Finish the run, and return its series at times up to t_max."""

    def traces(self) -> Traces:
        """Return the traces' transforms at the request's energies, once the run is finished."""
        return Traces({}, {})

    def refined(self, tolerance: float) -> "Propagator | None":
        """Return settings that should meet a tolerance which this run has missed, if any would."""

    @property
    def boundary_error(self) -> float:
        """What it has measured by itself of the boundary's error, once it has reached t_max."""
        return 0.0

    @property
    def attributes(self) -> dict[str, float]:
        """What it has chosen on its way, for the run's file."""
        return {}

    def step_factor(self) -> float:
        """Return the factor on the steps of `for_checks` that this run shows them to need."""
        return 1.0

    def checker(self) -> Starter | None:
        """Return what starts the runs that check this one, if they take steps that it chooses."""
        return None

    def checked_state(self, state: State) -> State:
        """Return the present `state` as it is with the steps of those runs."""
        return state


class Propagator(Protocol):
    """A way to integrate in time, with its settings. It holds no system, so it serves several."""

    name: ClassVar[str]
    mesh: ClassVar[MeshKind]
    """The kind of mesh that it can bear."""
    is_its_own_trial: ClassVar[bool] = False
    """Whether a whole run costs no more than a check, so that the trial may as well make it."""
    overrun: ClassVar[float] = 1
    """A run may take so many times its expected seconds, if its steps are only guessed."""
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
