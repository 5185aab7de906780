"""A solve to a tolerance in the moving frame, whose results are taken back to the user's."""

import math
from dataclasses import replace

import numpy as np

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.errors import SettingError, warn
from schrodinger_tbc.methods.adaptive.controller import Controller, analysis_for, input_flaws
from schrodinger_tbc.methods.adaptive.estimate import Part
from schrodinger_tbc.methods.adaptive.levelling import warn_of_levelling
from schrodinger_tbc.methods.contract import Progress, Request, Solution
from schrodinger_tbc.methods.forced.laboratory import Laboratory, points_needed
from schrodinger_tbc.methods.observables.questions import equipped
from schrodinger_tbc.parameters import MAIN_WAVES
from schrodinger_tbc.problems.forcing import Motions, in_moving_frame
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.limits import MAX_POINTS
from schrodinger_tbc.space.tensor import outer

FAR_VOLUME = 1.5
"""If the moving box is so much larger than the user's, the motion is to blame for a run's size."""


class MovingController:
    def __init__(
        self, problem: Problem, motions: Motions, request: Request, progress: Progress
    ) -> None:
        self.problem, self.motions, self.request = problem, motions, request
        self.analysis = analysis_for(problem, request)
        moving = in_moving_frame(problem, motions)
        cut_off = input_flaws(self.analysis)[Part.CUT_OFF]
        moving.initial.cut_norm = cut_off * self.analysis.initial.norm
        self.check_size(moving)

        self.drifts = list(request.questions.wavenumbers)
        """k − p(t_max), which are the wavenumbers of v."""
        for axis in motions if self.drifts else ():
            self.drifts[axis] = self.drifts[axis] - motions[axis].momentum(problem.t_max)
        questions = replace(request.questions, wavenumbers=self.drifts)
        inner = equipped(problem, replace(request, questions=questions))
        self.laboratory = Laboratory(problem, motions, request.times, inner.observers)
        inner = replace(inner, observers=[self.laboratory], is_level=True, is_dense=True)
        self.controller = Controller(moving, inner, progress)
        self.first, self.seconds = self.controller.first, self.controller.seconds

    def warn_if_far(self) -> None:
        moving, own = self.controller.analysis.problem.lengths, self.problem.lengths
        if self.controller.plan.cause and math.prod(moving) > FAR_VOLUME * math.prod(own):
            axis = int(np.argmax(np.divide(moving, own)))
            warn(f"{self.travel(axis)}, which makes the run too large for its tolerance")

    def travel(self, axis: int) -> str:
        lengths = np.ptp(self.motions[axis].range) / self.problem.lengths[axis]
        return (
            f"the force moves the field along x{axis + 1} over {lengths:.3g} lengths of the box, "
            "and the solver has to follow it all the way"
        )

    def check_size(self, moving: Problem) -> None:
        """Refuse a motion with which not even the initial field's main waves would fit."""
        most = MAX_POINTS[moving.dimensions]
        for axis, motion in self.motions.items():
            k = self.analysis.initial.spectra[axis].bandwidth(MAIN_WAVES)
            length = self.problem.lengths[axis]
            needed = max(
                points_needed(k, moving.lengths[axis]), points_needed(k + motion.fastest, length)
            )
            if needed > most:
                raise SettingError(
                    "force",
                    f"{self.travel(axis)}. That makes the run too large: it needs {needed:,} "
                    f"points, and {most} are allowed. End the run sooner, or weaken the force",
                )

    def solve(self) -> Solution:
        self.warn_if_far()
        solution = self.laboratory.solution(self.controller.solve(), self.request.snapshots)
        if self.drifts:
            solution.findings["fourier"] *= self.fourier_phases()
        if not self.request.is_level:
            amplitudes = self.controller.amplitudes
            warn_of_levelling(self.analysis, self.request, solution, amplitudes, self.solve_both)
        return solution

    def fourier_phases(self) -> Complex:
        """û(k) = exp(−i(k − p)·α − i∫|p|² dt) v̂(k − p)."""
        t, turns = self.problem.t_max, [0 * k for k in self.drifts]
        for axis, motion in self.motions.items():
            turns[axis] = self.drifts[axis] * motion.shift(t) + motion.action(t)
        return outer(np.exp(-1j * turn) for turn in turns)

    def solve_both(
        self, problem: Problem, other: Problem, request: Request
    ) -> tuple[Solution, Solution]:
        problem_there, other_there = (in_moving_frame(p, self.motions) for p in (problem, other))
        dense = replace(request, is_dense=True)
        laboratory = Laboratory(problem, self.motions, request.times)
        first, second = (
            laboratory.solution(solution, request.snapshots)
            for solution in self.controller.solve_both(problem_there, other_there, dense)
        )
        return first, second
