"""The right answer to a user's own problem, by a solve to a tolerance.

It must serve any grid and any time. So it is kept as Σ_n c_n(t) b_n(x), where the fields b_n are
given at LGL points and the c_n at evenly spaced times. The errors of both interpolations are
measured, and are part of its estimate.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

import numpy as np
from scipy.interpolate import make_interp_spline

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.errors import missed_tolerance, warn
from schrodinger_tbc.files.netcdf import Record, Variable
from schrodinger_tbc.methods.contract import Progress, Request, Solution
from schrodinger_tbc.methods.solver import solve
from schrodinger_tbc.parameters import REFINEMENT_MARGIN
from schrodinger_tbc.problems.checks import check_potential_vanishes
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.runs.answers import parts
from schrodinger_tbc.runs.comparison.truth import Truth
from schrodinger_tbc.runs.run_file import ESTIMATE
from schrodinger_tbc.space.line import Lobatto
from schrodinger_tbc.space.tensor import along_each, interpolated, norm, root_weights

FIRST_TIMES, LEAST_GROWTH, MOST_TIMES, MOST_BYTES = 321, 1.5, 2049, 1e9
DEGREE = 11
"""Of the splines in time. Their gap to those of two degrees less is taken for their error."""
FIRST_POINTS, POINTS_GROWTH, MOST_POINTS = 48, 1.2, 400
STORED_SHARE = 1 / 4
"""Of the tolerance, for each of the three errors of storing: in time, in space and in rank."""
SPACE_CHECKS, BATCH = 33, 32
"""The times at which the grid's error is measured, and the fields that are formed at once."""


def reference_variables(
    problem: Problem, request: Request, progress: Progress
) -> dict[str, Variable]:
    assert request.tolerance
    goal, flaw = STORED_SHARE * request.tolerance, check_potential_vanishes(problem)
    times, in_time = np.linspace(0, problem.t_max, FIRST_TIMES), math.inf
    while True:
        solution = solve(problem, replace(request, snapshots=times), progress)
        solved = sum(solution.errors.values())
        lines, in_space = fitting_lines(problem, solution, max(goal, solved))
        basis, series, in_rank = low_rank(solution, lines, goal)
        before, in_time = in_time, spline_error(times, series)
        most = min(MOST_TIMES, int(len(times) * MOST_BYTES / solution.snapshots.nbytes))
        # Faint, fast waves from a jump or from a cut-off start do not yield to more times.
        has_stalled = in_time > before / LEAST_GROWTH**2
        if in_time <= max(goal, solved) or has_stalled or most < LEAST_GROWTH * len(times):
            break
        growth = max((REFINEMENT_MARGIN * in_time / goal) ** (1 / (DEGREE - 1)), LEAST_GROWTH)
        times = np.linspace(0, problem.t_max, min(math.ceil(growth * len(times)), most))
    if (stored := in_time + in_space + in_rank) > 3 * max(request.tolerance, solved):
        reason = "the field is too rough to be interpolated. Errors below that are marked"
        warn(missed_tolerance(request.tolerance, "the stored reference's error", stored, reason))
    variables = {
        "time": Variable(("time",), times, "time"),
        "error_estimate": Variable((), np.float64(solved + stored + flaw), ESTIMATE),
    }
    for name, line in zip(("x1", "x2"), lines, strict=True):
        variables[name] = Variable((name,), line.points, "coordinate, at the LGL points")
    variables.update(parts("basis", ("term", "x1", "x2"), basis, "the fields that are summed"))
    variables.update(
        parts("series", ("time", "term"), solution.initial_norm * series, "their factors")
    )
    return variables


def fitting_lines(problem: Problem, solution: Solution, goal: float) -> tuple[list[Lobatto], float]:
    """Return the fewest LGL points that hold the field, with their error."""
    fields = solution.snapshots[:: math.ceil(len(solution.snapshots) / SPACE_CHECKS)]
    fine = [line.doubled for line in solution.lines]
    axes, roots = [line.points for line in fine], root_weights(fine) / solution.initial_norm
    right = interpolated(solution.lines, fields, axes)
    for step in count():
        points = min(round(FIRST_POINTS * POINTS_GROWTH**step), MOST_POINTS)
        lines = [Lobatto(interval, points) for interval in problem.domain]
        kept = interpolated(solution.lines, fields, [line.points for line in lines])
        error = max(norm(roots * gap) for gap in interpolated(lines, kept, axes) - right)
        if error <= goal or points == MOST_POINTS:
            break
    return lines, error


def low_rank(
    solution: Solution, lines: list[Lobatto], goal: float
) -> tuple[Complex, Complex, float]:
    """Return orthonormal fields, their factors in time over the initial norm, and the error."""
    roots = root_weights(lines)
    fields = solution.snapshots_at([line.points for line in lines]) * (
        roots / solution.initial_norm
    )
    left, sizes, right = np.linalg.svd(fields.reshape(len(fields), -1), full_matrices=False)
    series = left * sizes
    tails = np.r_[np.sqrt(np.cumsum(abs(series[:, ::-1]) ** 2, axis=1).max(axis=0))[::-1], 0]
    rank = int(np.argmax(tails <= goal))
    return right[:rank].reshape(rank, *roots.shape) / roots, series[:, :rank], float(tails[rank])


def spline_error(times: Real, series: Complex) -> float:
    middles = (times[1:] + times[:-1]) / 2
    own, other = (make_interp_spline(times, series, k)(middles) for k in (DEGREE, DEGREE - 2))
    return float(np.linalg.norm(own - other, axis=1).max())


def stored_truth(reference: Record) -> Truth:
    basis, series = (
        reference[f"{x}_real"] + 1j * reference[f"{x}_imag"] for x in ("basis", "series")
    )
    lines = [Lobatto((x[0], x[-1]), len(x)) for x in (reference["x1"], reference["x2"])]
    spline = make_interp_spline(reference["time"], series, DEGREE)

    def fields(axes: Sequence[Real], times: Real) -> Iterator[Complex]:
        matrices = [line.interpolation(x) for line, x in zip(lines, axes, strict=True)]
        yield along_each(matrices, np.tensordot(spline(times[0]), basis, 1))
        # Only a grid that stays is worth the interpolation of the whole basis.
        own = interpolated(lines, basis, axes)
        for start in range(1, len(times), BATCH):
            yield from np.tensordot(spline(times[start : start + BATCH]), own, 1)

    return fields
