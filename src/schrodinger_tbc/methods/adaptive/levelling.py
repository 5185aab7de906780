"""What it changes that V is levelled off outside the box, measured by a solve in a wider one."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import InputError, RunError, warn, without_warnings
from schrodinger_tbc.methods.contract import Request, Solution
from schrodinger_tbc.parameters import CHECK_GAIN, MIN_STEPS
from schrodinger_tbc.problems.analysis.outside import Slope, slopes
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.edges import side_names
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.problems.widening import unlevelled
from schrodinger_tbc.space.limits import MAX_POINTS
from schrodinger_tbc.space.tensor import norm, root_weights

WIDEST = {1: 2, 2: 1, 3: 0.5}
"""The most that is added at an end, in lengths of the box."""
FIRST_TOLERANCE = 1e-2
"""Of the wider solve. It is tightened only while it leaves the question open."""


def warn_of_levelling(
    analysis: Analysis,
    request: Request,
    solution: Solution,
    amplitudes: Real,
    solve: Callable[[Problem, Request], Solution],
) -> None:
    """`amplitudes` has the relative size of the waves at each side."""
    problem, tolerance = analysis.problem, request.tolerance
    assert tolerance
    reached = [divmod(side, 2) for side in np.flatnonzero(amplitudes > tolerance / 2).tolist()]
    bounds = {
        slope: amplitudes[2 * slope.axis + slope.side] * min(slope.change * problem.t_max, 1)
        for slope in slopes(analysis, [line.fastest for line in solution.lines], reached)
    }
    if (bound := sum(bounds.values())) <= tolerance / 2:
        return
    felt = [slope for slope, each in bounds.items() if each >= bound / CHECK_GAIN**2]
    change, doubt = measured(problem, request, solution, felt, solve)
    widest = WIDEST[problem.dimensions] * np.array(problem.lengths)
    for slope in felt:
        if slope.turns_back and slope.distance > widest[slope.axis]:
            doubt = max(doubt, bounds[slope])
    allowed = max(tolerance, sum(solution.errors.values()))
    if change > max(tolerance, doubt) or min(change + doubt, bound) > CHECK_GAIN * allowed:
        figure = (
            f"about {change:.1e}" if change > doubt else f"up to {min(change + doubt, bound):.1e}"
        )
        sides = ", ".join(side_names(problem.dimensions)[2 * s.axis + s.side] for s in felt)
        warn(
            f"the potential goes on changing beyond {sides}, but outside the box the solver keeps "
            f"it level. That changes the result by {figure}. Enlarge the domain until it holds all "
            'of the potential that the waves feel, or give outside="level" if levelling is meant'
        )


def measured(
    problem: Problem,
    request: Request,
    solution: Solution,
    felt: list[Slope],
    solve: Callable[[Problem, Request], Solution],
) -> tuple[float, float]:
    """The change in some snapshots and in the energy, and the error of that figure."""
    assert request.tolerance
    margins = np.zeros((problem.dimensions, 2))
    for axis, side, _, distance, _ in felt:
        margins[axis, side] = min(distance, WIDEST[problem.dimensions] * problem.lengths[axis])
    wide = unlevelled(problem, margins, max(line.fastest for line in solution.lines) ** 2)
    slots, levels = (
        np.unique(np.linspace(0, len(times) - 1, MIN_STEPS).round().astype(int))
        for times in (request.snapshots[::-1], request.times)
    )
    slots = len(request.snapshots) - 1 - slots
    times = np.union1d(request.snapshots[slots], request.times[levels])
    points = (MAX_POINTS[problem.dimensions],) * problem.dimensions
    lines, own = [line.plain for line in solution.lines], sum(solution.errors.values())
    roots, axes = root_weights(lines), [line.points for line in lines]
    snapshots = replace(solution, snapshots=solution.snapshots[slots]).snapshots_at(axes)

    least = max(request.tolerance, own) / 2
    tolerance, change, doubt = max(FIRST_TOLERANCE, least), 0.0, np.inf
    while True:
        asked = replace(request, snapshots=times, points=points, tolerance=tolerance, is_level=True)
        try:
            with without_warnings():
                other = solve(wide, asked)
        except (InputError, RunError):
            return change, doubt
        fields = other.snapshots_at(axes)
        norms = np.array([norm(roots * u) for u in fields])
        pairs = zip(
            fields[np.searchsorted(times, request.snapshots[slots])], snapshots, strict=True
        )
        energies = (norms[np.searchsorted(times, request.times[levels])] / norms[0]) ** 2
        change = max(norm(roots * (u - v)) for u, v in pairs) / norms[0]
        change = max(change, abs(energies - solution.series.energy[levels]).max() / 2)
        error = sum(other.errors.values())
        doubt = error + own
        if change > 2 * doubt or error <= least or error > tolerance:
            return change, doubt
        tolerance = max(min(error, tolerance) / CHECK_GAIN**2, least)
