"""The search for modes: find the energies that they reach, then refine until they meet the goal."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.methods.adaptive.attempts import ever_looser
from schrodinger_tbc.methods.adaptive.limits import Limits
from schrodinger_tbc.methods.contract import Progress
from schrodinger_tbc.methods.control.loop import Cause, Refinement, refine
from schrodinger_tbc.methods.modes.contract import ModeRequest
from schrodinger_tbc.methods.modes.first_guess import first_guess
from schrodinger_tbc.methods.modes.goals import (
    Wanted,
    optional_field_reductions,
    required_reductions,
    width_reductions,
)
from schrodinger_tbc.methods.modes.refinement import refined
from schrodinger_tbc.methods.modes.resolution import ModeResolution
from schrodinger_tbc.methods.modes.trial import ModeTrial
from schrodinger_tbc.methods.operator.axis import SparseAxis
from schrodinger_tbc.methods.propagators import cost
from schrodinger_tbc.methods.propagators.protocol import Cost
from schrodinger_tbc.methods.stationary.refinement import PATIENCE
from schrodinger_tbc.methods.stationary.window import StateDensity
from schrodinger_tbc.parameters import (
    MIN_POINTS,
    QUICK_SECONDS,
)
from schrodinger_tbc.problems.analysis.survey import Survey
from schrodinger_tbc.problems.hamiltonian import Hamiltonian

MAX_WIDENINGS = 5
"""If too few modes are found, the wavenumbers that are searched double so often."""
MODEST_SECONDS = 2
"""The most for a trial that nothing has shown to be needed."""
ITERATIONS = 25
"""Of a linear solve in 3D, for the cost."""
LOOSENING = 10
"""A first guess that would be slow is planned for so many times the error."""
COARSENING = 1.5
"""A first guess that passes a limit loses points by this factor at a time."""
WINDOW_MARGIN = 0.1
"""A wider window reaches this share of k² past what is needed, as the energies still move."""


def surveyed(hamiltonian: Hamiltonian) -> Survey:
    """Return the survey of a Hamiltonian, unless its modes cannot be found."""
    if hamiltonian.is_time_dependent:
        raise SettingError("potential", "must not depend on t, or it has no modes")
    survey = Survey.of(hamiltonian)
    if survey.potential and survey.potential.has_walls and hamiltonian.dimensions == 3:
        raise SettingError("potential", "may have hard walls in 1D and 2D only. Use `edges`")
    return survey


class ModeSearch:
    def __init__(self, survey: Survey, request: ModeRequest, progress: Progress) -> None:
        """It makes its first choice, without solving anything."""
        self.survey, self.request, self.progress = survey, request, progress
        self.states = StateDensity(self.survey)
        self.is_leaky = request.near is not None and survey.hamiltonian.is_open
        self.limits = Limits(request.points, request.count)
        self.cause: Cause | None = None
        self.searched = -math.inf
        """The highest energy at which modes have been looked for."""
        self.work = 2, 20 + 6 * request.count
        """The factorisations and the linear solves of the latest trial."""
        passed = 0.0 if request.near is None else self.states.states_below(request.near.real)
        self.first = self.resolution_for(
            self.states.energy_for(1.2 * passed + 2 * request.count + 1)
        )

    def resolution_for(self, top: float, slowest: float = math.inf) -> ModeResolution:
        """A dear guess is made coarser, as its own modes show better where points are needed."""
        request, window = self.request, self.states.window(top, self.request.near, slowest)
        guess = first_guess(self.states, window, request)
        if request.near is None and self.obstacle(guess, MODEST_SECONDS):
            guess = first_guess(self.states, window, request, LOOSENING)
        while (
            self.obstacle(guess) not in (None, Cause.TAIL)
            and (most := max(guess.own.mesh.points)) > MIN_POINTS
        ):
            points = tuple(min(n, int(most / COARSENING)) for n in request.points)
            guess = first_guess(self.states, window, replace(request, points=points))
        return guess

    def cost(self, resolution: ModeResolution) -> Cost:
        is_leaky, system = self.is_leaky, resolution.own.system_for(self.is_leaky)
        size, (factorisations, solves) = math.prod(system.shape), self.work
        vectors = 60 + 8 * self.request.count
        if len(system.shape) == 3:
            products = 2 * sum(system.shape) * size * (8 if is_leaky else 2) * cost.FLOP
            seconds = solves * ITERATIONS * (4 * products + 20 * ITERATIONS * size * cost.BYTE)
            seconds += cost.SAMPLE * resolution.own.potential.sample_count
            return Cost(seconds, 16 * size * (vectors + 4 * ITERATIONS))
        seconds = factorisations * cost.factorisation_seconds(system)
        seconds += solves * cost.vector_seconds(system, min(solves, vectors) / 2)
        return Cost(
            seconds * (1 if is_leaky else 0.5),
            30 * cost.factor_entries(system) + 24 * size * vectors,
        )

    def obstacle(self, resolution: ModeResolution, seconds: float = math.inf) -> Cause | None:
        limits = replace(self.limits, seconds=min(seconds, self.limits.seconds))
        if (np.array(resolution.own.mesh.points) > limits.points).any():
            return Cause.POINTS
        axes = resolution.own.system_for(self.is_leaky).axes
        if any(isinstance(axis, SparseAxis) and axis.falls_short for axis in axes):
            return Cause.TAIL
        return limits.exceeded_by(self.cost(resolution), resolution.is_rough)

    def tried(self, resolution: ModeResolution) -> ModeTrial:
        self.progress.expect(self.cost(resolution).seconds)
        trial = ModeTrial(resolution, self.request)
        self.work = trial.selection.factorisations, trial.selection.solves
        return trial

    def settle(self, with_fields: bool = True) -> ModeTrial:
        """Refine for what was asked, and then for the widths and the fields where that is cheap."""
        found = self.refine(self.wide_enough(), required_reductions, PATIENCE)
        trial, self.cause = found.best, found.cause
        if self.cause is Cause.ATTEMPTS and trial.is_at_rounding:
            self.cause = Cause.ROUNDING
        if self.cause is Cause.POINTS:
            self.measure_own_errors(trial)
        if not self.cause:
            trial = self.polished(trial, width_reductions, PATIENCE, MODEST_SECONDS)
        if with_fields and not (self.cause or trial.resolution.is_rough):
            # Nobody asked for fields that are better, but still short of the tolerance.
            trial = self.polished(trial, optional_field_reductions, 1, QUICK_SECONDS, is_whole=True)
        return trial

    def measure_own_errors(self, trial: ModeTrial) -> None:
        """Its errors are those of its coarser check. A warning needs its own, from a finer one."""
        finer = replace(trial.resolution, coarse=trial.resolution.own.mesh)
        if not self.limits.exceeded_by(self.cost(finer), finer.is_rough):
            gaps = trial.compared_with(finer.own).energy_gaps
            trial.mesh_errors = np.minimum(trial.mesh_errors, (trial.safety + 1) * gaps)

    def polished(
        self,
        first: ModeTrial,
        wanted: Wanted,
        patience: int,
        seconds: float,
        is_whole: bool = False,
    ) -> ModeTrial:
        """Return the best further trial that has as many modes, and still meets what was asked."""

        def is_sound(trial: ModeTrial) -> bool:
            has_all = len(trial.modes) >= min(len(first.modes), self.request.count)
            return has_all and required_reductions(trial).largest <= 1

        return self.refine(first, wanted, patience, seconds, is_sound, is_whole).best

    def refine(
        self,
        first: ModeTrial,
        wanted: Wanted,
        patience: int,
        seconds: float = math.inf,
        is_sound: Callable[[ModeTrial], bool] = bool,
        is_whole: bool = False,
    ) -> Refinement[ModeTrial]:
        """Refine by what is wanted. If that `is_whole`, a part of it is not worth taking."""

        def excess_of(trial: ModeTrial) -> float:
            return wanted(trial).largest if trial.modes else 0.0

        def improved(trial: ModeTrial) -> ModeTrial | Cause:
            """Refine by all that is wanted, or by the largest part of it that is allowed."""
            reductions = wanted(trial)
            for factor in ever_looser(1, 1 if is_whole else reductions.largest):
                finer = refined(trial, reductions.over(factor))
                if not (cause := self.obstacle(finer, seconds)):
                    return following if is_sound(following := self.tried(finer)) else Cause.ROUNDING
            assert cause
            return cause

        return refine(first, excess_of, improved, patience, self.limits.attempts)

    def wide_enough(self) -> ModeTrial:
        """The first trial whose mesh was made for all the energies at which modes were found."""
        best = trial = self.tried(self.first)
        is_near = self.request.near is not None
        for _ in range(MAX_WIDENINGS):
            (top, k, slow), selection = trial.resolution.window, trial.selection
            # The lowest states are found on any mesh, which need only be nearly right for them.
            reach = selection.reach if is_near else min(selection.reach, selection.threshold)
            if reach <= (top if is_near else top + k**2 / 2):
                break
            is_blind = reach == math.inf
            wider = self.resolution_for(
                top + 3 * k**2 if is_blind else reach + WINDOW_MARGIN * k**2, slow
            )
            growth = self.states.states_below(wider.window.top) / self.states.states_below(top)
            seconds = MODEST_SECONDS if is_blind and is_near else self.limits.rough_seconds
            if self.obstacle(wider, seconds / growth):
                break
            trial = self.tried(wider)
            if (
                not is_near
                or len(trial.modes) > len(best.modes)
                or (trial.energies.real > best.resolution.window.top).any()
            ):
                best = trial
        self.searched = trial.resolution.window.top
        self.work = best.selection.factorisations, best.selection.solves
        return best
