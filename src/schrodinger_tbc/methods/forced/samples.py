"""A solve whose force is given by samples, and the error that they leave between them."""

from dataclasses import replace

import numpy as np

from schrodinger_tbc.errors import missed_tolerance, warn, without_warnings
from schrodinger_tbc.methods.contract import Progress, Request, Solution
from schrodinger_tbc.methods.forced.choice import forced_controller
from schrodinger_tbc.parameters import SMOOTH_SAFETY
from schrodinger_tbc.problems.motion import Motion
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.tensor import norm, root_weights


class SampledForce:
    """Where a bound on that error is too large, a run with a second interpolant measures it."""

    def __init__(self, problem: Problem, request: Request, progress: Progress) -> None:
        self.problem, self.request, self.progress = problem, request, progress
        self.other = replace(problem, force=tuple(f.other_interpolant or f for f in problem.force))
        self.controller = forced_controller(problem, request, progress)
        self.first = self.controller.first

    def solve(self) -> Solution:
        solution, tolerance = self.controller.solve(), self.request.tolerance
        assert tolerance
        own, error = sum(solution.errors.values()), self.bound(solution)
        if error > max(tolerance - own, own * (own > tolerance)):
            with without_warnings():
                other = forced_controller(self.other, self.request, self.progress).solve()
            error = min(error, SMOOTH_SAFETY * gap(solution, other))
        solution.errors["input"] += error
        if own + error > tolerance and (own <= tolerance or error > own):
            reason = "the rows of the force's table are too coarse or too noisy. Give finer ones"
            warn(missed_tolerance(tolerance, "the error", own + error, reason))
        return solution

    def bound(self, solution: Solution) -> float:
        """Return |δp||x| + 2k∫|δp| dt, where δp is the change in the momentum ∫f dt.

        The gauge e^{iδp·x} turns the change of the force into the term 2δp·(−i∇). The second part
        is also the phase of a wave that has left the box.
        """
        problem, total = self.problem, 0.0
        for axis, pair in enumerate(zip(problem.force, self.other.force, strict=True)):
            own, other = (Motion(force, problem.t_max) for force in pair)
            edges = np.union1d(own.force.x, other.force.x)
            times = np.unique(np.linspace(edges[:-1], edges[1:], len(own.force.c)))
            change = abs(own.momentum(times) - other.momentum(times))
            total += change.max() * max(map(abs, problem.domain[axis]))
            total += 2 * solution.lines[axis].fastest * np.trapezoid(change, times)
        return float(total)


def gap(solution: Solution, other: Solution) -> float:
    """Return the largest difference of two runs, in the units of the tolerance."""
    changes = (solution.snapshots - other.on(solution.lines).snapshots) / solution.initial_norm
    gaps = [norm(root_weights(solution.lines) * change) for change in changes]
    gaps.append(abs(solution.series.energy - other.series.energy).max() / 2)
    for name, found in solution.findings.items():
        gaps.append(abs(found - other.findings[name]).max() / (abs(found).max() or 1))
    return float(max(gaps))
