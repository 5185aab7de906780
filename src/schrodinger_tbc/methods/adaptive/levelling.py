"""What it changes that V is levelled off outside the box, measured by a solve in a wider one."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import InputError, RunError, warn, without_warnings
from schrodinger_tbc.methods.contract import Request, Solution
from schrodinger_tbc.problems.analysis.outside import OUTWARDS
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.analysis.slopes import Slope, slopes
from schrodinger_tbc.problems.edges import OPEN, side_names
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.problems.terms.basic import terms_of
from schrodinger_tbc.problems.terms.term import Side, Term
from schrodinger_tbc.problems.widening import levelled, unlevelled
from schrodinger_tbc.space.limits import MAX_CHOSEN_POINTS
from schrodinger_tbc.space.tensor import norm, root_weights

WIDEST = {1: 2, 2: 1, 3: 0.5}
"""The most that is added at an end, in lengths of the box."""
ROUGH_SHARE = 1 / 10
"""Of the waves that reach the sides, the error that the wider runs may share."""
SolveBoth = Callable[[Problem, Problem, Request], tuple[Solution, Solution]]
"""On one grid and with the same steps, so that their errors cancel."""
FELT_SHARE = 1 / 100
"""A side with less than this share of the whole bound is not widened."""
DOUBT_FACTOR = 10
"""A bound overstates, so by itself it warns only at so many times the error that is allowed."""
COMPARED_TIMES = 16
"""The run in the wider box is compared at no more snapshots than this, and as many other times."""


def warn_of_levelling(
    analysis: Analysis,
    request: Request,
    solution: Solution,
    amplitudes: Real,
    solve_both: SolveBoth,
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
    felt = [slope for slope, each in bounds.items() if each >= FELT_SHARE * bound]
    sides = [2 * slope.axis + slope.side for slope in felt]
    if request.questions.wavenumbers:  # They show the waves outside, which no wider box holds.
        finding = f"changes the Fourier transform by up to {min(bound, 1):.1e}"
        warn(levelling_warning(problem.dimensions, sides, finding))
        return
    faintest = min(amplitudes[2 * slope.axis + slope.side] for slope in felt)
    asked = replace(request, tolerance=max(ROUGH_SHARE * min(faintest, 1), tolerance))
    change, doubt = measured(analysis, asked, solution, felt, solve_both)
    widest = WIDEST[problem.dimensions] * np.array(problem.lengths)
    for slope in felt:
        if slope.turns_back and slope.distance > widest[slope.axis]:
            doubt = max(doubt, bounds[slope])
    allowed = max(tolerance, sum(solution.errors.values()))
    if change > max(tolerance, doubt) or min(change + doubt, bound) > DOUBT_FACTOR * allowed:
        figure = (
            f"about {change:.1e}" if change > doubt else f"up to {min(change + doubt, bound):.1e}"
        )
        text = levelling_warning(problem.dimensions, sides, f"changes the result by {figure}")
        is_open = any(problem.edges[slope.axis] == (OPEN, OPEN) for slope in felt)
        warn(text + ". A ramp that goes on for ever is exact if it is given as `force`" * is_open)


def levelling_warning(
    dimensions: int, sides: list[int], finding: str, has_tails: bool = True
) -> str:
    tail = 'outside="continue" to keep its tail, or ' * has_tails
    names = ", ".join(side_names(dimensions)[side] for side in sides)
    return (
        f"the potential goes on changing beyond {names}, but outside the box the solver keeps "
        f"it level. That {finding}. Enlarge the domain until it holds all of the potential that "
        f'the waves feel, or give {tail}outside="level" if levelling is meant'
    )


def ignored_terms_warning(term: Term, box: Hamiltonian, sides: Iterable[Side], effect: str) -> str:
    names = ", ".join(side_names(box.dimensions)[2 * axis + side] for axis, side in sides)
    return (
        f"{term.levelling.format(sides=names)}. That may change {effect}. Enlarge the domain, or "
        'give outside="level" if that is meant'
    )


def warn_of_ignored_terms(
    problem: Problem, tolerance: float, solution: Solution, amplitudes: Real
) -> None:
    """Warn if what is ignored of a term outside the box could change the waves that get there."""
    for term in terms_of(problem):
        bounds = {}
        for axis, side in problem.open_sides:
            k = solution.lines[axis].fastest
            distances = np.linspace(0, k * problem.t_max, OUTWARDS)
            turn = (
                term.ignored(problem, (axis, side), distances, k, problem.t_max).max()
                * problem.t_max
            )
            if (bound := amplitudes[2 * axis + side] * min(turn, 1)) > tolerance:
                bounds[axis, side] = bound
        if bounds:
            effect = f"the result by up to {min(sum(bounds.values()), 1):.1e}"
            warn(ignored_terms_warning(term, problem, bounds, effect))


def measured(
    analysis: Analysis,
    request: Request,
    solution: Solution,
    felt: list[Slope],
    solve_both: SolveBoth,
) -> tuple[float, float]:
    """The change in some snapshots and in the energy, and the error of that figure."""
    problem = analysis.problem
    margins = np.zeros((problem.dimensions, 2))
    for axis, side, _, distance, *_ in felt:
        margins[axis, side] = min(distance, WIDEST[problem.dimensions] * problem.lengths[axis])
    energy = max(*(line.fastest**2 for line in solution.lines), *(slope.spike for slope in felt))
    wide = unlevelled(problem, margins, energy, analysis.heights[0])
    snapshots, levels = (
        times[np.linspace(len(times) - 1, 0, COMPARED_TIMES).round().astype(int)]
        for times in (request.snapshots, request.times)
    )
    times, points = np.union1d(snapshots, levels), MAX_CHOSEN_POINTS[problem.dimensions]
    asked = replace(request.with_only(times), points=(points,) * problem.dimensions)
    try:
        with without_warnings():
            runs = solve_both(wide, levelled(problem, margins), asked)
    except (InputError, RunError):
        return 0.0, np.inf
    lines = [line.plain for line in solution.lines]
    true, level = (root_weights(lines) * r.snapshots_at([n.points for n in lines]) for r in runs)
    norms = np.array([[norm(u) for u in fields] for fields in (true, level)])
    gaps = [norm(gap) / norms[0, 0] for gap in (true - level)[np.isin(times, snapshots)]]
    change = max(*gaps, abs(np.diff((norms / norms[0, 0]) ** 2, axis=0)).max() / 2)
    return change, change / 2
