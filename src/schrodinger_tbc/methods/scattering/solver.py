"""A scattering problem, from its Hamiltonian to its result, with a warning of all that it lacks."""

import math

import numpy as np

from schrodinger_tbc.errors import RunError, SettingError, missed_tolerance, warn
from schrodinger_tbc.methods.adaptive.attempts import ever_looser
from schrodinger_tbc.methods.adaptive.limits import Limits
from schrodinger_tbc.methods.contract import Progress
from schrodinger_tbc.methods.control.loop import Cause, refine
from schrodinger_tbc.methods.discretisation.graded_sampling import GradedPotential
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.operator.axis import sparse_axes
from schrodinger_tbc.methods.propagators import cost
from schrodinger_tbc.methods.propagators.protocol import Cost
from schrodinger_tbc.methods.scattering.contract import Scattering, ScatterRequest, States
from schrodinger_tbc.methods.scattering.levelling import warn_of_levelling
from schrodinger_tbc.methods.scattering.resolution import ScatterResolution
from schrodinger_tbc.methods.scattering.sweep import windows
from schrodinger_tbc.methods.scattering.trial import ScatterTrial
from schrodinger_tbc.methods.scattering.wording import spelt_energies
from schrodinger_tbc.methods.stationary.first_mesh import FIRST_GOAL
from schrodinger_tbc.methods.stationary.refinement import PATIENCE
from schrodinger_tbc.methods.stationary.window import StateDensity
from schrodinger_tbc.problems.analysis.survey import Survey
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.space.limits import MAX_SNAPSHOT_BYTES
from schrodinger_tbc.space.tensor import along_each, norm, root_weights

FIRST_SHARE = 1 / 25
"""Of the tolerance, the fields' error for which a mesh serves at once, at hard corners too."""
WINDOW_SOLVES, USUAL_VECTORS = 10, 60
"""That a window of energies takes, for the cost."""


class ScatterSearch:
    def __init__(
        self, hamiltonian: Hamiltonian, request: ScatterRequest, progress: Progress
    ) -> None:
        """It refuses bad input, and makes its first choice, without solving anything."""
        if hamiltonian.is_time_dependent:
            raise SettingError("potential", "must not depend on t, or it would change the energy")
        self.request, self.progress = request, progress
        self.limits = Limits(request.points, len(request.states))
        self.solves, self.waves = min(len(request.energies), WINDOW_SOLVES), 1
        """Those that the next sweep should take, and the number of incoming waves."""
        self.first = first = self.first_guess(StateDensity(Survey.of(hamiltonian)))
        self.refuse_if_too_large()
        parts = windows(first.states, first.energies, first.own)
        self.solves, self.waves = sum(min(len(x), WINDOW_SOLVES) for x in parts), first.own.count
        self.refuse_if_too_large()
        if 16 * len(first.energies) * self.waves**2 > MAX_SNAPSHOT_BYTES / 4:
            raise SettingError("energies", f"are too many for {self.waves} channels. Ask for fewer")

    def first_guess(self, states: StateDensity) -> ScatterResolution:
        """A dear guess gives way to a coarse one, whose fields show where points are needed."""
        goal = FIRST_GOAL[states.hamiltonian.dimensions]
        coarse = ScatterResolution.first(states, self.request, goal)
        if coarse.is_rough or (wanted := FIRST_SHARE * self.request.tolerance) >= goal:
            return coarse
        fine = ScatterResolution.first(states, self.request, wanted)
        return coarse if self.limits.exceeded_by(self.cost(fine), is_rough=True) else fine

    def refuse_if_too_large(self) -> None:
        if cause := self.limits.exceeded_by(self.cost(self.first), is_rough=False):
            limit = "too long" if cause is Cause.SECONDS else "too much memory"
            raise RunError(
                f"the box holds so many wavelengths that a sweep would take {limit}. Ask for lower "
                "or fewer `energies`, or use a smaller domain"
            )

    def cost(self, resolution: ScatterResolution) -> Cost:
        """Return that of a trial. The checking mesh has about half the unknowns."""
        mesh, exterior = resolution.mesh, resolution.exterior(resolution.reflection)
        axes = sparse_axes(mesh, [exterior] * len(mesh.lines), {})
        system = System(GradedPotential(mesh.hamiltonian, mesh), axes)
        vectors = USUAL_VECTORS + self.waves * (WINDOW_SOLVES + len(self.request.states))
        seconds = cost.factorisation_seconds(system) + self.waves * cost.stage_seconds(system)
        return Cost(
            1.5 * self.solves * seconds,
            30 * cost.factor_entries(system) + 48 * math.prod(system.shape) * vectors,
        )

    def tried(
        self, resolution: ScatterResolution, earlier: ScatterTrial | None = None
    ) -> ScatterTrial:
        self.progress.expect(self.cost(resolution).seconds)
        trial = ScatterTrial(resolution, self.progress, earlier)
        self.solves = min(trial.solves, int(np.count_nonzero(trial.excess > 1)))
        return trial

    def improved(self, trial: ScatterTrial) -> ScatterTrial | Cause:
        """Refine by all that is wanted, or by the largest part of it that is allowed."""
        for loosening in ever_looser(1, trial.excess.max()):
            finer, cause = trial.refined(loosening), Cause.POINTS
            if (np.array(finer.mesh.points) <= self.limits.points).all():
                if not (passed := self.limits.exceeded_by(self.cost(finer), finer.is_rough)):
                    return self.tried(finer, trial)
                cause = passed
        return cause


def scattered(hamiltonian: Hamiltonian, request: ScatterRequest, progress: Progress) -> Scattering:
    search = ScatterSearch(hamiltonian, request, progress)
    first = search.tried(search.first)
    trial, _, _, cause = refine(first, lambda t: t.excess.max(), search.improved, PATIENCE)
    if (is_lost := ~np.isfinite(trial.errors)).any():
        raise RunError(f"the equation is singular at {spelt_energies(trial.energies, is_lost)}")
    warn_of_errors(trial, search.limits, cause)
    if not request.is_level:
        warn_of_levelling(trial)
    has_wave = np.isin(request.energies, trial.energies)
    rows = np.searchsorted(trial.energies, request.energies[has_wave])
    errors = np.zeros(len(has_wave))
    errors[has_wave] = trial.errors[rows]
    answer = trial.own.answer(request.energies, has_wave, trial.response.values[rows])
    return Scattering(answer, errors, states_of(trial))


def warn_of_errors(trial: ScatterTrial, limits: Limits, cause: Cause | None) -> None:
    """There is a warning for each reason, with the energies at which that one is the largest."""
    lead = "sharp edges converge slowly, and " * trial.resolution.is_rough
    obstacle = lead + limits.explain(cause or Cause.ROUNDING, trial.request.points)
    unmended = trial.mesh_errors * (trial.excess > 1)
    parts = trial.doubts | {obstacle: unmended * ~trial.is_unsure}
    parts[f"a resonance lies nearer than its own error, and {obstacle}"] = (
        unmended * trial.is_unsure
    )
    largest, tolerance = np.argmax([*parts.values()], axis=0), trial.request.tolerance
    for index, reason in enumerate(parts):
        if (is_meant := (trial.errors > tolerance) & (largest == index)).any():
            subject = f"the error at {spelt_energies(trial.energies, is_meant)}"
            warn(missed_tolerance(tolerance, subject, trial.errors[is_meant].max(), reason))


def states_of(trial: ScatterTrial) -> States:
    """Return the fields that are kept, each for an incoming wave of the amplitude 1."""
    own, check, energies = trial.own, trial.resolution.check, trial.request.states
    lines, coarse = trial.resolution.mesh.lines, trial.resolution.coarse.lines
    transfers = [a.transfer(b) for a, b in zip(coarse, lines, strict=True)]
    values = np.full((len(energies), own.count, *map(len, lines)), complex(np.nan, np.nan))
    errors = np.zeros(len(energies))
    for index in np.flatnonzero(np.isin(energies, trial.energies)):
        fields, others = own.fields(energies[index]), check.fields(energies[index])
        gaps = [
            norm(fields[a] - along_each(transfers, others[b])) / (norm(fields[a]) or 1)
            for a, b in zip(*own.shared_with(check), strict=True)
        ]
        errors[index] = trial.safety * max(gaps, default=1)
        values[index] = (fields.T * (1 / own.amplitudes(energies[index]))).T / root_weights(lines)
    return States(lines, values, errors)
