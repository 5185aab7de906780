"""The propagator for any problem: Strang's splitting, with Richardson's extrapolation.

Runs with different numbers of substeps go side by side. Strang's error is even in the step, so m
runs extrapolate to order 2m. No step runs backwards in time, because the absorbing boundary would
then amplify.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.loading import loaded
from schrodinger_tbc.methods.contract import Progress, Request
from schrodinger_tbc.methods.discretisation.mesh import Mesh
from schrodinger_tbc.methods.discretisation.projection import sample_count
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.propagators import cost, richardson
from schrodinger_tbc.methods.propagators.protocol import (
    Cost,
    Goal,
    LevelPropagator,
    MeshKind,
)
from schrodinger_tbc.methods.propagators.split_runs import SplitRuns
from schrodinger_tbc.methods.propagators.steps import (
    checking_step,
    flux_step,
    resonant_step,
    stable_step,
    stops_of,
    warn_if_too_long,
)
from schrodinger_tbc.methods.propagators.strang import StrangStep
from schrodinger_tbc.methods.propagators.traces import Listening
from schrodinger_tbc.parameters import (
    EXTRAPOLATION_RATIO,
    LIKENESS,
    MIN_STEPS,
    REFINEMENT_MARGIN,
)
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.terms.term import Structure

PRODUCTS_IN_EXPONENTIAL = 20
SAME_WORK = 1.01


@dataclass(frozen=True, eq=False)
class Splitting(LevelPropagator):
    name: ClassVar[str] = "splitting"
    mesh: ClassVar[MeshKind] = Mesh
    limit: ClassVar[str] = "a shorter step would take too long"

    stops: Real
    """The times at which a step must end, from 0 to t_max."""
    step: float
    """The longest that is allowed."""
    counts: tuple[int, ...] = (1,)
    """Each run's substeps to a step."""
    has_outflow: bool = False
    """Without it, the series are known at the ends of steps only."""
    checks: "Splitting | None" = None
    """A single run, whose steps need not end at the snapshots."""
    pace: Real | float = 1.0
    """From each stop to the next, how many times shorter than `step` the steps are to be."""
    kinks: tuple[float, ...] = ()
    """The times at which absorption or gain may jump, and with it the slope of the energy."""
    listening: Listening | None = None

    @staticmethod
    def accepts(structure: Structure, box: Hamiltonian, request: Request) -> bool:
        return structure not in Structure.DIAGONAL and Structure.SPARSE not in structure

    @classmethod
    def first_guess(
        cls, analysis: Analysis, system: System, other: System, request: Request, goal: Goal
    ) -> Self:
        tolerance = goal.tolerance
        resonant = resonant_step(analysis, system, tolerance)
        step = min(resonant, analysis.problem.t_max / MIN_STEPS)
        checks = cls.through(analysis, [], min(step, checking_step(system), stable_step(other)))
        longest = min(step, stable_step(system), flux_step(analysis, tolerance))
        # Strang's own error is in proportion to V. The guess is bold, as a failure shows early.
        gain, turn = EXTRAPOLATION_RATIO / resonant**2, analysis.strength * resonant
        model = richardson.ErrorModel([gain * np.clip(turn, tolerance, 2 * np.pi), gain])
        return replace(cls.guessed(analysis, system, request, model, longest, goal), checks=checks)

    @classmethod
    def guessed(
        cls,
        analysis: Analysis,
        system: System,
        request: Request,
        model: richardson.ErrorModel,
        longest: float,
        goal: Goal,
    ) -> Self:
        """The whole run that a model of its error asks for."""
        if listening := Listening.of(analysis, system, request.energies, goal.tolerance):
            longest = min(longest, listening.step)
        unset = cls.through(analysis, request.stops(system.lines), longest)
        return replace(unset, listening=listening).best(
            model, REFINEMENT_MARGIN * goal.tolerance, longest
        )

    @classmethod
    def fixed(cls, analysis: Analysis, system: System, request: Request) -> Self:
        """One Strang step to a level, or as many as a sharp edge needs."""
        step = request.dt
        if system.potential.sampling.rough_axes:
            step = min(step, stable_step(system))
        warn_if_too_long(analysis, system, step)
        return replace(cls.through(analysis, request.times, step), has_outflow=False)

    @classmethod
    def through(cls, analysis: Analysis, times: ArrayLike, step: float) -> Self:
        """A phase of V that is shorter than two steps still gets two, and more as they shorten."""
        stops, phases = stops_of(analysis, times), stops_of(analysis, [])
        lengths = np.diff(phases)[np.searchsorted(phases[1:-1], (stops[1:] + stops[:-1]) / 2)]
        pace = np.maximum(2 * step / lengths, 1) if len(phases) > 2 else 1.0
        potential, kinks = analysis.potential, []
        if potential and (potential.amplifies or potential.absorption > potential.noise):
            kinks = potential.history.breaks.tolist()
        return cls(stops, step, has_outflow=True, pace=pace, kinks=tuple(kinks))

    def best(self, model: richardson.ErrorModel, tolerance: float, longest: float) -> Self:
        """The counts and the step that meet a tolerance with the fewest substeps."""
        candidates = [
            replace(
                self, counts=counts, step=min(model.step(counts, tolerance), longest * counts[0])
            )
            for counts in richardson.SEQUENCES
        ]
        # Close stops can make two orders cost the same, and then the higher has error to spare.
        fewest = min(candidate.substeps for candidate in candidates)
        tied = [each for each in candidates if each.substeps <= SAME_WORK * fewest]
        return max(tied, key=lambda candidate: len(candidate.counts))

    def for_checks(self) -> "Splitting":
        return self.checks or self

    def shortened(self, factor: float) -> Self:
        checks = self.for_checks()
        return replace(self, checks=replace(checks, step=factor * checks.step))

    def cheapest(self) -> Self:
        step = self.stops[-1] / MIN_STEPS
        checks = replace(self.for_checks(), step=step, pace=1.0)
        counts = richardson.SEQUENCES[0]
        return replace(self, step=step, counts=counts, checks=checks, pace=1.0)

    @cached_property
    def steps(self) -> Real:
        """Their number from each stop to the next, which may be too large for an integer."""
        return np.ceil(np.diff(self.stops) * self.pace / self.step * (1 - 1e-9)).clip(min=1)

    @cached_property
    def lengths(self) -> Real:
        """The lengths of those steps."""
        return np.diff(self.stops) / self.steps

    @property
    def paced_step(self) -> float:
        """The least `step` that gives the same steps."""
        return float((self.lengths * self.pace).max())

    @property
    def substeps(self) -> float:
        return float(self.steps.sum()) * sum(self.counts)

    def nearest(self, times: Real) -> Real:
        """The ends of steps."""
        interval = np.searchsorted(self.stops[1:-1], times)
        start, length = self.stops[interval], self.lengths[interval]
        return start + np.rint((times - start) / length) * length

    def cost(self, system: System) -> Cost:
        size, hamiltonian, runs = math.prod(system.shape), system.hamiltonian, len(self.counts)
        substep = cost.CALL + 1.5 * cost.BYTE * cost.matrix_bytes(system)
        substep += sum(size * (6 * cost.FLOP * n + 48 * cost.BYTE) for _, n in cost.blocks(system))
        kicks = bool(hamiltonian.nonlinearity) + hamiltonian.is_time_dependent
        substep += kicks * (3 * cost.CALL + cost.SAMPLE * size)
        if hamiltonian.is_time_dependent and system.potential.sampling.breaks is not None:
            substep += cost.SAMPLE * sample_count(system.points, is_time_dependent=True)
        distinct = len(np.unique((self.lengths / self.stops[-1]).round(12)))
        exponentials = distinct * PRODUCTS_IN_EXPONENTIAL * cost.product_seconds(system)
        series = 128 * self.substeps * self.has_outflow
        return Cost(
            exponentials + self.substeps * substep,
            16 * size * (2 * runs + 4) + 12 * cost.matrix_bytes(system) + series,
        ).plus(self.listening and self.listening.cost(system, self.substeps, runs))

    def check_factor(self, changes: Real) -> float:
        """Return the factor on its checks' steps, from the changes that a whole run measured."""
        model = richardson.ErrorModel.measured(self.counts, self.paced_step, changes)
        error = model.known[0] * self.for_checks().paced_step ** 2
        return math.sqrt(LIKENESS / error / REFINEMENT_MARGIN) if error > LIKENESS else 1.0

    def step_on(self, system: System) -> StrangStep:
        kind = loaded("methods.propagators.kicks:SplitStep")
        return kind(system, self.counts, self.stops[-1], self.has_outflow)

    def start(self, system: System, initial: Complex, progress: Progress) -> SplitRuns:
        return SplitRuns(self, system, initial, progress)

    @property
    def attributes(self) -> dict[str, Any]:
        """The step is the first run's."""
        step = float(self.lengths.max()) / self.counts[0]
        return {"time_step": step, "time_order": 2 * len(self.counts)} if self.has_outflow else {}
