"""The errors of space and boundary, measured as the gaps to runs on better systems.

All the runs take the same steps, so that their errors in time cancel, and long steps will do.
"""

import math
from collections.abc import Iterator

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.adaptive.estimate import Estimate, Part
from schrodinger_tbc.methods.adaptive.nonlinear_outside import NonlinearOutside
from schrodinger_tbc.methods.adaptive.resolution import Resolution
from schrodinger_tbc.methods.contract import Progress, Request, Silent, check_finite
from schrodinger_tbc.methods.discretisation.axis import side_norms
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.observables.recording import Recording
from schrodinger_tbc.methods.propagators.protocol import Propagator, State
from schrodinger_tbc.parameters import (
    BOUNDARY_SHARE,
    DRIVEN_CHECKS,
    ROUNDING_FLOOR,
    SMOOTH_SAFETY,
    SPACE_SHARE,
    STATIC_CHECKS,
)
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.problems.widening import widened
from schrodinger_tbc.space.tensor import along_each, norm, tails

TRIAL_SHARE = SPACE_SHARE + BOUNDARY_SHARE
ROUNDING_A_TURN = 100 * float(np.finfo(float).eps)
"""The most rounding that a field gathers while its fastest wave turns by a radian."""


class Gap:
    """The largest difference between two runs, at the nodes of the second.

    Given the `speed` of the waves, it also counts the difference that has left the box. That
    matters to a spectrum, and a long run can leak far more of it than the box ever holds.
    """

    def __init__(self, first: System, second: System, speed: float = 0.0) -> None:
        pairs = zip(first.lines, second.lines, strict=True)
        self.transfers = [a.transfer(b) for a, b in pairs] if first.lines != second.lines else []
        self.system, self.speed, self.largest, self.escaped, self.t = second, speed, 0.0, 0.0, 0.0

    def note(self, t: float, first: State, second: State) -> None:
        """Half of a gap in the outflow counts, as that is quadratic in the field."""
        difference = along_each(self.transfers, first.values) - second.values
        if self.speed:
            # What stays at the end nodes is no wave, so the box's mean density is the limit.
            mean = norm(difference) ** 2 / min(self.system.hamiltonian.lengths)
            flux = self.speed * min(norm(side_norms(self.system.axes, difference)) ** 2, mean)
            self.escaped, self.t = self.escaped + flux * (t - self.t), t
        field = max(norm(difference), self.escaped**0.5)
        self.largest = max(self.largest, field, np.abs(first.outflow - second.outflow).max() / 2)


class Trial:
    def __init__(
        self, resolution: Resolution, propagator: Propagator, known: Estimate, request: Request
    ) -> None:
        """`known` has the parts of the error that no run is needed for."""
        self.resolution, self.propagator, self.parts = resolution, propagator, dict(known.parts)
        self.analysis, self.problem, self.request = resolution.analysis, resolution.problem, request
        self.recording: Recording | None = None
        """Its own run, if that is accurate in time too, and so can be the result."""
        self.checker = propagator.for_checks()
        self.times = check_times(resolution, self.checker)
        self.tails = np.zeros((2, self.problem.dimensions))
        self.at_sides = np.zeros(2 * self.problem.dimensions)
        """The largest relative amplitude that has stood at each side, or has left through it."""
        self.fourier_error = 0.0
        """From the nonlinearity outside the box. It is no reason to ask less of the field."""
        self.largest_norm = 1.0
        self.gaps: dict[Part, Gap] = {}
        self.own_errors: dict[Part, float] = {}
        """What its recording has measured by itself."""

    def own_states(self, progress: Progress) -> Iterator[State]:
        """Yield the states of its own system, from the run that is the result if it makes that."""
        resolution = self.resolution
        if not self.propagator.is_its_own_trial:
            return self.states(resolution.system, progress)
        start = self.propagator, resolution.system, resolution.initial
        self.recording = run = Recording(*start, self.request, progress, self.times)
        return (self.scaled(t, run.evolution.checked_state(state)) for t, state in run.pauses)

    def states(self, system: System, progress: Progress) -> Iterator[State]:
        """Yield the states of a run that is only compared with another."""
        starter = (self.recording and self.recording.evolution.checker()) or self.checker
        field = starter.start(system, self.initial(system), progress)
        for t in self.times.tolist():
            field.advance(t)
            yield self.scaled(t, field.state())

    def scaled(self, t: float, state: State) -> State:
        """Return a state over the initial norm."""
        size = self.analysis.initial.norm
        check_finite(np.array([norm(values := state.values * (1 / size))]), np.array([t]))
        return State(values, state.outflow / size**2)

    def initial(self, system: System) -> Complex:
        resolution = self.resolution
        if system.lines == resolution.system.lines:
            return resolution.initial
        assert isinstance(system.hamiltonian, Problem)
        return resolution.initial_for(system.hamiltonian, system.lines)

    def run(self, progress: Progress) -> Iterator[float]:
        """Yield the time of each check, once `estimate` includes it."""
        resolution, problem = self.resolution, self.problem
        system, others = resolution.system, dict(resolution.checks)
        is_felt = problem.further_terms or self.analysis.resampling_bound > self.analysis.negligible
        if is_felt and (resampled := problem.resampled()):
            others[Part.POTENTIAL_SAMPLES] = resolution.system_for(resampled)
        else:
            self.parts[Part.POTENTIAL_SAMPLES] = SMOOTH_SAFETY * self.analysis.resampling_bound
        speed = 2 * min(self.analysis.fastest_detected, max(n.fastest for n in system.lines))
        self.gaps = {part: Gap(system, other, speed) for part, other in others.items()}

        runs = [self.own_states(progress)]
        runs += [self.states(other, Silent()) for other in others.values()]
        outside = None
        if problem.nonlinearity and self.request.questions.wavenumbers:
            outside = NonlinearOutside(problem, system, self.analysis.initial.norm)
        for t, own, *checks in zip(self.times.tolist(), *runs, strict=True):
            for gap, check in zip(self.gaps.values(), checks, strict=True):
                gap.note(t, own, check)
            highest = (
                tails(system.lines, own.values),
                tails(others[Part.SPACE].lines, checks[0].values),
            )
            self.tails = np.maximum(self.tails, highest)
            self.largest_norm = max(self.largest_norm, norm(own.values))
            self.note_sides(own)
            if outside:
                outside.note(t, own)
                self.fourier_error = outside.error
            if t == problem.t_max:
                self.check_wider_box(progress)
            if field := self.recording and self.recording.evolution:
                self.own_errors = {Part.TIME: field.error, Part.BOUNDARY: field.boundary_error}
            if t >= (field.horizon if field else 0):
                yield t

    @property
    def may_stop_early(self) -> bool:
        """False at a sharp edge, where the costly next trial needs this one's whole error.
        What a nonlinearity does at the boundary, or gain to the norm, is known only at the end."""
        is_open_ended = self.problem.nonlinearity or self.analysis.amplifies
        return not (is_open_ended or (self.resolution.rough_axes and not self.recording))

    @property
    def rounding(self) -> float:
        """An error below this may be rounding, which the fastest wave gathers as it turns."""
        turns = sum(line.fastest**2 for line in self.resolution.lines) * self.problem.t_max
        return max(ROUNDING_FLOOR, ROUNDING_A_TURN * turns) * self.largest_norm

    @property
    def estimate(self) -> Estimate:
        gaps = {part: gap.largest for part, gap in self.gaps.items()} | self.own_errors
        if Part.POTENTIAL_SAMPLES in gaps:
            gaps[Part.POTENTIAL_SAMPLES] *= SMOOTH_SAFETY
        return Estimate(self.parts | gaps | self.resolution.errors(gaps), self.tails)

    @property
    def excess(self) -> float:
        """Its error over its share of the goal, which is all of it if it has made the whole run."""
        assert self.request.tolerance
        estimate, share = self.estimate, 1 if self.recording else TRIAL_SHARE
        return estimate.reducible / (share * estimate.goal(self.request.tolerance))

    def note_sides(self, state: State) -> None:
        """The norm that the field would have, were it as large everywhere as it is at each side."""
        standing = side_norms(self.resolution.system.axes, state.values)
        standing *= np.repeat(self.problem.lengths, 2) ** 0.5
        # A fast wave may pass between two checks, but then it shows in the outflow.
        passed = np.maximum(np.minimum(standing, 1), np.abs(state.outflow) ** 0.5)
        self.at_sides = np.maximum(self.at_sides, passed * (np.ravel(self.problem.edges) == OPEN))

    def check_wider_box(self, progress: Progress) -> None:
        """The boundary omits g|u|²u. What that costs shows beside a run in a wider box."""
        problem, resolution, peak = self.problem, self.resolution, self.analysis.initial.peak
        if (
            abs(problem.nonlinearity) * peak**2 * self.at_sides.max() ** 3 * problem.t_max
            < self.analysis.negligible
        ):
            return
        wider, own = resolution.widened(widened(problem))
        gap = Gap(wider, own)
        runs = self.states(wider, progress), self.states(own, Silent())
        for t, first, second in zip(self.times.tolist(), *runs, strict=True):
            gap.note(t, State(first.values), State(second.values))  # Their sides differ.
        self.parts[Part.NONLINEAR_BOUNDARY] = SMOOTH_SAFETY * gap.largest


def check_times(resolution: Resolution, propagator: Propagator) -> Real:
    """Evenly spaced, and at every early scale down to an eighth of the fastest wave's crossing.

    An error lasts as long as its wave takes to cross the box, which is about as long as it has run.
    """
    problem = resolution.problem
    count = STATIC_CHECKS if problem.is_static else DRIVEN_CHECKS
    crossing = min(np.divide(problem.lengths, [2 * line.fastest for line in resolution.lines]))
    early = 2 ** -np.arange(math.log2(count / 2), math.log2(8 * problem.t_max / crossing), 0.5)
    times = propagator.nearest(problem.t_max * np.r_[early, np.arange(1, count) / count])
    return np.unique(np.r_[0, times.clip(max=problem.t_max), problem.t_max])
