"""The settings of the additive propagator, and their first guess.

It takes the static part of the operator implicitly, and all that changes explicitly. So neither a
high wall nor a thin element limits its step, as they do that of splitting.
"""

import math
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.methods.contract import Energies, Progress, Request
from schrodinger_tbc.methods.discretisation.graded import GradedMesh
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.propagators import cost
from schrodinger_tbc.methods.propagators.additive.control import FEWEST_STEPS
from schrodinger_tbc.methods.propagators.additive.pair import MOST_STEPS, Pair
from schrodinger_tbc.methods.propagators.additive.run import Timeline
from schrodinger_tbc.methods.propagators.additive.tableau import ORDER, STAGES
from schrodinger_tbc.methods.propagators.protocol import Cost, Goal, MeshKind, Propagator
from schrodinger_tbc.methods.propagators.steps import stops_of
from schrodinger_tbc.methods.propagators.strang import NARROWEST
from schrodinger_tbc.methods.propagators.traces import Faces
from schrodinger_tbc.parameters import ANALYSIS_SHARE, MAX_SECONDS
from schrodinger_tbc.problems.analysis.escape import transient_filter
from schrodinger_tbc.problems.analysis.history import History
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.terms.term import Structure

ERROR_CONSTANT = 8e-4
"""A step errs by this times θ⁵, for a wave that turns by θ in it."""
SMOOTH_SHARE, ROUGH_SHARE = 1 / 4, 1.0
"""The fine run's error over its gap to the coarse one. It tends to 1/15 if the input is smooth. At
a jump the waves that are lost fade so slowly with their energy that the order is about 1."""
COARSE_STEPS = 32
"""The fewest in a run. The stages then meet any detail in time that has no switch of its own."""
STABLE_TURN = 3.0
"""The most by which the explicit terms may turn a wave in one step."""
SMOOTH_BOOST = 1.8
"""On the goal in time, as the boundary of a graded mesh leaves most of its share unused. With
short waves that is needed elsewhere: their error in time differs between meshes, and so recurs."""
LEEWAY = 1.0
"""Over the tolerance, the fast waves that may be dropped. Most of them are the mesh's own error."""
RUNS_IN_PAIR = 3
"""The coarse run, and the fine one twice over."""


@dataclass(frozen=True, eq=False)
class Additive(Propagator):
    name: ClassVar[str] = "additive"
    mesh: ClassVar[MeshKind] = GradedMesh
    is_its_own_trial: ClassVar[bool] = True
    overrun: ClassVar[float] = 8
    """The first step is guessed from the initial field, and a drive may make far quicker waves."""
    limit: ClassVar[str] = "a shorter step would take too long"

    timeline: Timeline
    goal: Goal
    gap_share: float
    step: float
    longest: float
    energy: float
    """The first step of the coarse run, its longest, and the middle of the field's energies."""
    energies: Energies
    deepest_well: float
    """A focusing field whose −g|u|² passes this is as narrow as the mesh."""
    leeway: float = LEEWAY
    runs: int = RUNS_IN_PAIR
    """For the cost."""

    @staticmethod
    def accepts(structure: Structure, box: Hamiltonian, request: Request) -> bool:
        changing = Structure.SWITCHED | Structure.DRIVEN | Structure.NONLINEAR
        return (
            box.dimensions < 3
            and bool(structure & changing)
            and Structure.MOVING_WALL not in structure
        )

    @classmethod
    def first_guess(
        cls, analysis: Analysis, system: System, other: System, request: Request, goal: Goal
    ) -> Self:
        problem, survey, spectra = analysis.problem, analysis.survey, analysis.driven_spectra
        history = analysis.potential.history if analysis.potential else History()
        share = ROUGH_SHARE
        if not has_lasting_short_waves(analysis, goal.tolerance):
            share, goal = SMOOTH_SHARE, goal._replace(tolerance=SMOOTH_BOOST * goal.tolerance)
        longest = min(
            problem.t_max / COARSE_STEPS, *(2 * each.finest for each in survey.histories), math.inf
        )
        step = min(
            accurate_step(analysis, goal.tolerance / share),
            STABLE_TURN / history.largest_change if history.largest_change else math.inf,
            longest,
        )
        negligible = ANALYSIS_SHARE * goal.tolerance
        collapses = problem.nonlinearity < 0 and problem.dimensions > 1
        guess = cls(
            Timeline(
                stops_of(analysis, [], negligible),
                history,
                negligible / problem.t_max,
                transient_filter(analysis),
                analysis.potential.lowest if analysis.potential else 0.0,
            ),
            goal,
            share,
            step,
            longest,
            sum(s.median**2 for s in spectra) + analysis.heights[0] + analysis.further_height,
            request.energies,
            NARROWEST * min(line.wavenumber for line in system.lines) ** 2
            if collapses
            else math.inf,
        )
        seconds = min(max(goal.seconds, cls.overrun * guess.cost(system).seconds), MAX_SECONDS)
        return replace(guess, goal=goal._replace(seconds=seconds))

    def for_checks(self) -> Self:
        return replace(self, energies=Energies(), runs=1)

    def shortened(self, factor: float) -> Self:
        return replace(self, goal=self.goal._replace(tolerance=factor * self.goal.tolerance))

    def cheapest(self) -> Self:
        return replace(self, goal=self.goal._replace(seconds=1.0))

    def step_seconds(self, system: System) -> float:
        """Return the time for one step of the coarse run, and for what goes with it."""
        return self.runs * STAGES * cost.stage_seconds(system)

    def cost(self, system: System) -> Cost:
        stops, size = self.timeline.stops, math.prod(system.shape)
        steps = np.maximum(np.diff(stops) / self.step, FEWEST_STEPS).sum()
        factorisations = min(self.runs, 2) * (len(stops) + math.log2(steps))
        seconds = (
            steps * self.step_seconds(system)
            + factorisations * cost.factorisation_seconds(system) / 10
        )
        states = 2 * self.runs * MOST_STEPS[len(system.axes)] + 4 * STAGES
        transforms = 64 * len(self.energies.values) * Faces(system).size
        return Cost(seconds, 40 * cost.factor_entries(system) + 16 * size * states + transforms)

    def start(self, system: System, initial: Complex, progress: Progress) -> Pair:
        return Pair(self, system, initial, progress)


def has_lasting_short_waves(analysis: Analysis, error: float) -> bool:
    """Return whether the field's spectrum in energy falls only algebraically."""
    ks = [spectrum.bandwidth(error) for spectrum in analysis.travelling_spectra]
    has_edges = any(analysis.potential_is_rough(*each) for each in enumerate(ks))
    if (
        has_edges
        and analysis.potential
        and (analysis.potential.history.may_move or analysis.switching_times[1:])
    ):
        return True
    is_rough = has_edges or any(analysis.field_is_rough(*each) for each in enumerate(ks))
    return is_rough and not (analysis.binding and analysis.problem.initial.has_modes)


def accurate_step(analysis: Analysis, error: float) -> float:
    """Return the step at which the initial field's waves gather this error while they stay."""
    problem, amplitudes = analysis.problem, np.geomspace(1 / 2, min(error**0.5, 1 / 2), 8)
    steps = []
    for spectrum, length in zip(analysis.driven_spectra, problem.lengths, strict=True):
        k = np.array([spectrum.bandwidth(amplitude) for amplitude in amplitudes])
        rates = abs(k**2 - spectrum.median**2) + analysis.focusing / 8 + 1 / problem.t_max
        stays = np.minimum(length / (2 * k) if problem.is_open else np.inf, problem.t_max)
        turns = (error / (ERROR_CONSTANT * amplitudes * rates * stays)) ** (1 / ORDER)
        steps.append((turns / rates).min())
    return float(min(steps))
