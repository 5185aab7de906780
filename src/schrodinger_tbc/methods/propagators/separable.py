"""The propagator for a Hamiltonian that is a static sum of operators along single axes.

e^{tL} is then a product of one small exponential for each axis, so it is exact in time.
"""

import math
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.contract import Progress, Request, Series, Traces
from schrodinger_tbc.methods.discretisation.mesh import CutMesh
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.propagators import cost
from schrodinger_tbc.methods.propagators.exact import TIME_ROUNDING
from schrodinger_tbc.methods.propagators.levels import series_at_levels
from schrodinger_tbc.methods.propagators.outflow import integrated_series, panels
from schrodinger_tbc.methods.propagators.protocol import (
    Cost,
    Evolution,
    Goal,
    LevelPropagator,
    MeshKind,
    State,
)
from schrodinger_tbc.methods.propagators.traces import Faces, Listening, Transform
from schrodinger_tbc.methods.propagators.tucker import TuckerState
from schrodinger_tbc.parameters import MIN_STEPS, REFINEMENT_MARGIN
from schrodinger_tbc.problems.analysis.initial import Rank
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.exact import ExactSolution
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.terms.term import Structure
from schrodinger_tbc.space.tensor import norm

FULL_RANK = Rank(math.inf)
EXPONENTIALS, FLUX_SAMPLES = 36, 400
"""The usual numbers of dyadic exponentials and of samples of the flux, for the cost."""
RANK_SHARE = 1e-3
"""Of the tolerance, the norm of a column that is not worth following."""
TIME_SHIFT = 1 / 16
"""A checking time may move by this share of the run, to one that is cheaper to reach."""
FIELD_PRODUCTS = 16
"""About so many whole fields are formed from their factors in a run."""
FAR_MISS = 16
"""The factor by which a run's error passes its goal, once it has run out of samples."""


@dataclass(frozen=True, eq=False)
class Separable(LevelPropagator):
    name: ClassVar[str] = "separable"
    mesh: ClassVar[MeshKind] = CutMesh
    limit: ClassVar[str] = "the flux varies too fast for so long a run"

    t_max: float
    unit: float
    """Binary multiples and fractions of this time are the cheapest to reach."""
    samples: int
    """The times at which the state is needed, for the cost."""
    rank: Rank = FULL_RANK
    """Of the initial field along an axis, for the cost."""
    goal: Goal | None = None
    """For the outflow. With none there is no outflow, and the energy is computed at each level."""
    exact: ExactSolution | None = None
    listening: Listening | None = None

    @staticmethod
    def accepts(structure: Structure, box: Hamiltonian, request: Request) -> bool:
        return structure in Structure.DIAGONAL

    @classmethod
    def first_guess(
        cls, analysis: Analysis, system: System, other: System, request: Request, goal: Goal
    ) -> Self:
        problem, stops = analysis.problem, request.stops(system.lines)
        gaps = np.diff(np.union1d(stops, [0, problem.t_max]))
        spacing = float(np.median(gaps[gaps > TIME_ROUNDING * problem.t_max]))
        if (count := round(problem.t_max / spacing)) and math.isclose(
            count * spacing, problem.t_max
        ):
            spacing = problem.t_max / count  # Without the rounding of a difference.
        # An exact solution is compared with at every level.
        unit = request.dt if problem.exact else spacing
        samples, rank = FLUX_SAMPLES + len(stops), analysis.initial.rank
        listening = Listening.of(analysis, system, request.energies, goal.tolerance)
        return cls(problem.t_max, unit, samples, rank, goal, problem.exact, listening)

    @classmethod
    def fixed(cls, analysis: Analysis, system: System, request: Request) -> Self:
        problem = analysis.problem
        rank = Rank(problem.exact.rank) if problem.exact else analysis.initial.rank
        return cls(problem.t_max, request.dt, len(request.times), rank, None, problem.exact)

    def for_checks(self) -> Self:
        return replace(self, samples=0, listening=None)

    def nearest(self, times: Real) -> Real:
        """Return near times with few binary digits, as each digit costs a product."""
        finest = np.minimum(times / 2, TIME_SHIFT * self.t_max)
        quantum = self.unit * 2 ** np.floor(np.log2(finest / self.unit))
        return np.minimum(np.rint(times / quantum) * quantum, self.t_max)

    def sample_seconds(self, system: System) -> float:
        ranks = [self.rank.on(points) for points in system.points]
        triples = zip(cost.blocks(system), system.shape, ranks, strict=True)
        # The energy takes products with the whole core, and the flux only with its faces.
        whole = self.goal is None or len(ranks) > 2
        factors = sum(size * rank * (side + whole * rank) for (_, side), size, rank in triples)
        core = whole * math.prod(ranks) * sum(ranks) / 2
        reading = cost.BYTE * cost.matrix_bytes(system) / 4
        return cost.CALL + 8 * cost.FLOP * (factors + core) + reading

    def cost(self, system: System) -> Cost:
        size, rank = math.prod(system.points), self.rank.on(max(system.points))
        fields = 8 * cost.FLOP * size * (sum(system.shape) + FIELD_PRODUCTS * rank)
        seconds = EXPONENTIALS * cost.product_seconds(system) + fields
        return Cost(
            seconds + self.samples * self.sample_seconds(system),
            5 * 16 * size + (EXPONENTIALS + 8) * cost.matrix_bytes(system),
        ).plus(self.listening and self.listening_cost(system, 2 * self.t_max / self.listening.step))

    def listening_cost(self, system: System, samples: float) -> Cost:
        assert self.listening
        sampling = Cost(samples * self.sample_seconds(system), 0)
        return sampling.plus(self.listening.cost(system, 1.5 * samples, 2))

    def start(self, system: System, initial: Complex, progress: Progress) -> "SeparableRun":
        negligible = RANK_SHARE * self.goal.tolerance if self.goal else 0.0
        return SeparableRun(self, TuckerState(system, initial, self.unit, negligible), progress)


class SeparableRun(Evolution):
    def __init__(self, propagator: Separable, tucker: TuckerState, progress: Progress) -> None:
        self.propagator, self.tucker, self.progress = propagator, tucker, progress
        self.factors, self.units, self.sampling_error = tucker.start, 0.0, 0.0

    @property
    def error(self) -> float:
        """Only its outflow and its traces have one."""
        return self.sampling_error

    def advance(self, t: float) -> None:
        units = self.tucker.in_units(t)
        self.factors, self.units = self.tucker.advanced(self.factors, units - self.units), units

    def state(self) -> State:
        return State(self.tucker.values(self.factors))

    def series(self, times: Real) -> Series:
        settings, state = self.propagator, self.tucker
        if settings.goal is None:
            return series_at_levels(state, times, settings.exact, self.progress)
        # The limit holds for each stretch of the run, of which a long one has about ten.
        max_samples = settings.goal.seconds / 10 / settings.sample_seconds(state.system)
        initial = norm(state.core) ** 2 or 1.0
        samples = panels(state, times[-1], settings.goal.tolerance / 2 * initial, max_samples)
        series, self.sampling_error = integrated_series(
            samples, times, initial, 2 * state.core.ndim
        )
        if settings.exact:
            compared = series_at_levels(state, times, settings.exact, self.progress)
            return compared._replace(outflow=series.outflow)
        return series

    def traces(self) -> Traces:
        """Transform even samples, whose step is halved until half of them would nearly do."""
        settings, state = self.propagator, self.tucker
        if not (settings.listening and settings.goal):
            return Traces({}, {})
        listening, faces, size = settings.listening, Faces(state.system), norm(state.core) or 1.0
        steps = 2 * max(math.ceil(settings.t_max / listening.step), MIN_STEPS)
        fine, coarse = self.transforms(listening, faces, steps, [1, 2])
        while True:
            gap = faces.escaped_norm(fine.total - coarse.total, listening.energies)
            error, steps = gap / size / listening.halving_gain, 2 * steps
            seconds = settings.listening_cost(state.system, steps).seconds
            if error <= settings.goal.tolerance or seconds > settings.goal.seconds / 2:
                self.sampling_error = max(self.error, error)
                return faces.traces(fine.total, fine.last)
            coarse, (fine,) = fine, self.transforms(listening, faces, steps, [1])

    def transforms(
        self, listening: Listening, faces: Faces, steps: int, strides: list[int]
    ) -> list[Transform]:
        """Each is from every so many of the steps."""
        times = np.linspace(0, self.propagator.t_max, steps + 1)
        state, taken = self.tucker.with_unit(float(times[1])), 0
        transforms = [Transform(listening, faces) for _ in strides]
        for batch in state.batches(state.start, 0, len(times)):
            samples = state.traces(batch, faces.shapes)
            for transform, stride in zip(transforms, strides, strict=True):
                used = slice(-taken % stride, len(samples), stride)
                transform.add(times[taken:][used], samples[used])
            taken += len(samples)
        for transform in transforms:
            transform.finish()
        return transforms

    def refined(self, tolerance: float) -> Separable | None:
        goal = self.propagator.goal
        assert goal
        # A run that missed its own goal by far has already taken all the samples that it may.
        if self.error > FAR_MISS * goal.tolerance:
            return None
        lower = goal.tolerance * tolerance / self.error / REFINEMENT_MARGIN
        return replace(self.propagator, goal=goal._replace(tolerance=lower))
