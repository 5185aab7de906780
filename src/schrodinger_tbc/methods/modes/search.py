"""The search for modes: find the energies that they reach, then refine until they meet the goal."""

import math
from dataclasses import replace

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.adaptive.attempts import ever_looser
from schrodinger_tbc.methods.adaptive.limits import Cause, Limits
from schrodinger_tbc.methods.contract import Progress
from schrodinger_tbc.methods.modes.contract import ModeRequest
from schrodinger_tbc.methods.modes.first_guess import first_guess
from schrodinger_tbc.methods.modes.refinement import BOUNDARY_SHARE, refined
from schrodinger_tbc.methods.modes.resolution import ModeResolution
from schrodinger_tbc.methods.modes.trial import ModeTrial
from schrodinger_tbc.methods.modes.window import Survey
from schrodinger_tbc.methods.propagators import cost
from schrodinger_tbc.methods.propagators.protocol import Cost
from schrodinger_tbc.parameters import (
    CHECK_GAIN,
    MAX_BYTES,
    MIN_POINTS,
    QUICK_SECONDS,
    REFINEMENT_MARGIN,
    ROUGH_RATIO,
    ROUNDING,
)
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.space.limits import usable_memory

MAX_WIDENINGS = 5
"""If too few modes are found, the wavenumbers that are searched double so often."""
WIDTH_ACCURACY = 1e-5
"""Of its kinetic energy, a resonance's error in any element. A narrow one's width comes from
where it is faint, which its eigenvalue hardly feels."""
PATIENCE = 3
"""So many refinements must lower the error, or the search gives up."""
MODEST_SECONDS = 2
"""The most for a trial that nothing has shown to be needed."""
ITERATIONS = 25
"""Of a linear solve in 3D, for the cost."""


class ModeSearch:
    def __init__(self, hamiltonian: Hamiltonian, request: ModeRequest, progress: Progress) -> None:
        """It refuses bad input, and makes its first choice, without solving anything."""
        self.survey, self.request, self.progress = Survey(hamiltonian), request, progress
        self.limits = Limits(request.points, request.count, min(MAX_BYTES, usable_memory() / 2))
        self.cause: Cause | None = None
        self.searched = -math.inf
        """The highest energy at which modes have been looked for."""
        self.work = 2, 20 + 6 * request.count
        """The factorisations and the linear solves of the latest trial."""
        passed = 0.0 if request.near is None else self.survey.states_below(request.near.real)
        self.first = self.resolution_for(
            self.survey.energy_for(1.2 * passed + 2 * request.count + 1)
        )

    def resolution_for(self, top: float, slowest: float = math.inf) -> ModeResolution:
        """A dear guess is made coarser, as its own modes show better where points are needed."""
        request, window = self.request, self.survey.window(top, self.request.near, slowest)
        guess = first_guess(self.survey, window, request)
        if request.near is None and self.obstacle(guess, MODEST_SECONDS):
            guess = first_guess(self.survey, window, request, CHECK_GAIN)
        while self.obstacle(guess) and (most := max(guess.own.mesh.points)) > MIN_POINTS:
            points = tuple(min(n, int(most / ROUGH_RATIO)) for n in request.points)
            guess = first_guess(self.survey, window, replace(request, points=points))
        return guess

    def cost(self, resolution: ModeResolution) -> Cost:
        is_leaky = self.request.near is not None and self.survey.hamiltonian.is_open
        system = resolution.own.system_for(is_leaky)
        size, (factorisations, solves) = math.prod(system.shape), self.work
        vectors = 60 + 8 * self.request.count
        if len(system.shape) == 3:
            products = 2 * sum(system.shape) * size * (8 if is_leaky else 2) * cost.FLOP
            seconds = solves * ITERATIONS * (4 * products + 20 * ITERATIONS * size * cost.BYTE)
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
        return limits.exceeded_by(self.cost(resolution), resolution.is_rough)

    def tried(self, resolution: ModeResolution) -> ModeTrial:
        self.progress.expect(self.cost(resolution).seconds)
        trial = ModeTrial(resolution, self.request)
        self.work = trial.selection.factorisations, trial.selection.solves
        return trial

    def settle(self, wishes: bool = True) -> ModeTrial:
        """With `wishes`, it goes on for the widths and the fields where that is cheap."""
        trial, excesses = self.wide_enough(), [math.inf] * PATIENCE
        for _ in range(self.limits.attempts):
            if not trial.modes:
                return trial
            gains = self.gains(trial)
            if gains.max() > max(excesses[-PATIENCE] / REFINEMENT_MARGIN, 1):
                self.cause = Cause.ATTEMPTS if trial.resolution.is_rough else Cause.ROUNDING
                return trial
            excesses.append(float(gains.max()) if gains.max() > 1 else math.inf)
            finer = self.needed(trial, gains)
            if not (finer := finer or (self.wished(trial) if wishes and not self.cause else None)):
                return trial
            trial = self.tried(finer)
        self.cause = Cause.ATTEMPTS
        return trial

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
                top + 3 * k**2 if is_blind else reach + k**2 / CHECK_GAIN, slow
            )
            growth = self.survey.states_below(wider.window.top) / self.survey.states_below(top)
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

    def needed(self, trial: ModeTrial, gains: Real) -> ModeResolution | None:
        """A refinement for what was asked, or the largest part of it that is allowed."""
        excess, self.cause = gains.max(), None
        for share in ever_looser(1, excess) if excess > 1 else []:
            finer = refined(trial, *gains / share)
            if not (cause := self.obstacle(finer)):
                return finer
            self.cause = cause
        return None

    def gains(self, trial: ModeTrial) -> Real:
        """By which the errors are too large, on (mesh or boundary or quadrature, mode).

        The check is made only once nothing shows without it.
        """
        goals = np.maximum(trial.goals, REFINEMENT_MARGIN * trial.irreducible)
        room = (1 - BOUNDARY_SHARE) * goals - trial.irreducible
        gains = np.ones((3, len(goals)))
        gains[:2] = trial.indicated_errors / room, trial.boundary_errors / (BOUNDARY_SHARE * goals)
        if gains.max() > 1:
            return gains
        quadrature = trial.quadrature_errors
        if (trial.mesh_errors + quadrature > room).any():
            gains[0] = trial.mesh_errors / np.maximum(room - quadrature, room / 2)
            # A gap that the mesh does not account for may be the checking boundary's.
            gains[1] = np.where(
                trial.mesh_errors > CHECK_GAIN * trial.indicated_errors, gains[0], 1
            )
            gains[2] = 2 * quadrature / room * trial.resolution.own.potential.may_sample_more
        if tolerance := self.request.field_tolerance:
            gains[:2] = np.maximum(gains[:2], self.field_gains(trial, tolerance))
        return gains

    def field_gains(self, trial: ModeTrial, tolerance: float) -> tuple[Real, Real]:
        """Of the mesh and of the boundary. The first is on an energy, which is a square."""
        spacings = np.minimum(
            trial.bindings, trial.resolution.window.wavenumber**2 / len(trial.modes)
        )
        floor = np.maximum(
            CHECK_GAIN**2 * trial.rounding / spacings, CHECK_GAIN**2 * trial.resolution.accuracy
        )
        excess = trial.field_errors / np.maximum(tolerance, floor)
        boundary = CHECK_GAIN * trial.boundary_errors / spacings / np.maximum(tolerance, floor)
        return excess**2, np.where(excess > 1, boundary, 1)

    def wished(self, trial: ModeTrial) -> ModeResolution | None:
        """A refinement for the resonances' widths, or else for the fields, if it is cheap."""
        ones, edges = np.ones(len(trial.modes)), trial.resolution.coarse.divisions
        lengths = np.concatenate([np.diff(each.edges) for each in edges])
        faintest = np.maximum(
            abs(trial.energies.imag), ROUNDING**2.5 * trial.element_energies.sum(axis=1)
        )
        outgoing = np.outer(faintest, lengths) * trial.resolution.window.wavenumber
        shares = (
            trial.element_errors / np.maximum(trial.element_energies, outgoing) / WIDTH_ACCURACY
        )
        shares = shares[[mode.is_leaky for mode in trial.modes]].max(axis=0, initial=0)
        if shares.max() > 1:
            finer = refined(trial, ones, ones, ones, np.where(shares > 1, 2 * shares, 1))
            if not self.obstacle(finer, MODEST_SECONDS):
                return finer
        mesh, boundary = self.field_gains(trial, self.request.tolerance)
        if mesh.max() > 1 and not trial.resolution.is_rough:
            finer = refined(trial, mesh, boundary, ones)
            if not self.obstacle(finer, QUICK_SECONDS):
                return finer
        return None
