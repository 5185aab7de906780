"""Whether the initial field is one that the theory allows, and whether given points resolve it."""

import math
from collections.abc import Sequence

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.errors import SettingError, warn
from schrodinger_tbc.problems.analysis.outside import boundary_values
from schrodinger_tbc.problems.edges import INFINITE, OPEN, PERIODIC
from schrodinger_tbc.problems.exact import ExactSolution
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.limits import MAX_POINTS
from schrodinger_tbc.space.tensor import along, norm, others, outer

# Boundary values, over the peak, that are refused. A profile's error is measured, so it gets more.
REFUSED_OWN, REFUSED_PROFILE = 1e-3, 1e-2
NOTICEABLE = 1e-6
UNFADED, FAR = 0.5, 10
"""A field that keeps this share of its peak so many lengths beyond an open end is no packet."""
DECAY_DEPTH, DECAY_MARGIN = 1 / 200, 1.2
"""Of an axis, where a field's rate of decay is read off. In a plane that rate slows farther out."""
RESOLUTIONS = {"initial": ("initial field", 1e-6), "potential": ("potential", 1e-3)}
"""Interpolation errors that earn a warning. A potential's fine detail scatters little."""
WALL_SAMPLES = 257
OFF_NODE = (5**0.5 - 1) / 2
"""Where between two points to probe. It is irrational, so that no aliased wave fits there too."""


def check_vanishes(
    problem: Problem,
    axes: Sequence[Real],
    peak: float,
    noticeable: float,
    level: float = NOTICEABLE,
) -> None:
    """Refuse a field that reaches an open end or a wall, and warn above a `noticeable` share.

    The message names a box at whose ends it would have the share `level`.
    """
    initial, rim = problem.initial, problem.initial.cut_peak
    for axis, ends in enumerate(problem.edges):
        places = [
            x for side, x in enumerate(problem.domain[axis]) if problem.must_vanish(axis, side)
        ]
        if PERIODIC not in ends and places:
            faces = [*axes[:axis], np.array(places), *axes[axis + 1 :]]
            rim = max(rim, float(abs(initial(*faces)).max()))
    is_profile = isinstance(initial, ExactSolution)
    setting = "domain" if is_profile else "initial"
    ratio = rim / max(peak, rim) if rim else 0.0
    finding = f"reaches {rim:.2g} on or beyond the boundary, {ratio:.2g} of its peak"
    wider = room_for(problem, axes, peak * level) if ratio > min(noticeable, REFUSED_OWN) else ""
    remedy = f"Enlarge the domain{wider}, or taper it to zero before the edges"
    if any(ends != (OPEN, OPEN) for ends in problem.edges):
        remedy += " that are open or walls"
    if problem.radius and problem.must_vanish(0, 0):
        remedy += ". With angular momentum it must vanish on the axis too, as r^m or r^l does"
    if ratio > REFUSED_OWN and not is_profile and never_fades(problem, axes, peak):
        remedy = (
            "It does not fade there, so no larger box would help: a wave that keeps coming in, "
            "such as a plane wave, cannot be stated. Multiply it by a wide envelope, such as "
            "exp(-(x/10)^2), or make the edges periodic"
        )
    if ratio > (REFUSED_PROFILE if is_profile else REFUSED_OWN):
        raise SettingError(
            setting, f"the initial field must vanish at the boundary, but {finding}. {remedy}"
        )
    if ratio > noticeable:
        warn(f"the initial field {finding}, so expect an error of that size. {remedy}")
    if not peak:
        raise SettingError(setting, "the initial field is zero at every point")


def never_fades(problem: Problem, axes: Sequence[Real], peak: float) -> bool:
    """Whether the field goes on undiminished beyond an open end. Samples must do so at both."""
    for axis, side in problem.open_sides:
        x, shift = axes[axis], (2 * side - 1) * FAR * problem.lengths[axis]
        if (
            values := problem.initial.continued(*axes[:axis], x + shift, *axes[axis + 1 :])
        ) is None:
            ends = x[: len(x) // 8 + 1], x[-len(x) // 8 :]
            size = min(abs(problem.initial(*axes[:axis], y, *axes[axis + 1 :])).max() for y in ends)
        else:
            size = abs(values).max()
        if UNFADED * peak < size < np.inf:
            return True
    return False


def room_for(problem: Problem, axes: Sequence[Real], negligible: float) -> str:
    """Words such as " to about -12 to 15", if the field decays at each open end that it reaches."""
    wanted, extent = np.array(problem.domain), problem.initial.extent or problem.domain
    for axis, side in problem.open_sides:
        order, (low, high) = 2 * side - 1, problem.domain[axis]
        end, depth = float(np.clip(extent[axis][side], low, high)), DECAY_DEPTH * (high - low)
        places = np.array([end - order * depth, end])[::order]
        values = abs(problem.initial(*axes[:axis], places, *axes[axis + 1 :]))
        inner, rim = values.max(axis=others(axis, len(axes)))[::order]
        if rim > negligible:
            if inner <= rim:
                return ""
            needed = DECAY_MARGIN * depth * math.log(rim / negligible) / math.log(inner / rim)
            wanted[axis, side] = order * max(order * end + needed, order * wanted[axis, side])
    steps = 10 ** np.floor(np.log10(np.diff(wanted) / 10))
    rounded = np.ceil(wanted * [-1, 1] / steps) * steps * [-1, 1] + 0
    words = " by ".join(f"{low:g} to {high:g}" for low, high in rounded)
    return "" if np.array_equal(wanted, problem.domain) else f" to about {words}"


def check_vanishes_in_walls(ratio: float, noticeable: float) -> None:
    """The same, given its largest value within hard walls, over its peak."""
    finding = f"reaches {ratio:.2g} of its peak there. Move it, or taper it to zero at the walls"
    if ratio > REFUSED_OWN:
        raise SettingError(
            "initial", f"the initial field must vanish where V is inf, but {finding}"
        )
    if ratio > noticeable:
        warn(f"expect an error of the initial field's size where V is inf. It {finding}")


def check_potential_vanishes(problem: Problem) -> float:
    """Refuse a V that a method for free boundaries cannot take. Return what is left of it there,
    as the phase that it turns in the whole run."""
    if not problem.potential:
        return 0.0
    size = float(abs(boundary_values(problem)).max())
    if size * problem.t_max > REFUSED_OWN:
        raise SettingError(
            "potential",
            f"must vanish at the boundary for the compared methods, but reaches {size:.2g} "
            "there. Enlarge the domain, or taper it",
        )
    axes = [np.linspace(*ends, WALL_SAMPLES) for ends in problem.domain]
    if abs(problem.potential(*axes)).max() > INFINITE:
        raise SettingError("potential", "may have no hard wall for the compared methods")
    if size * problem.t_max > NOTICEABLE:
        warn(f"the potential reaches {size:.2g} at the boundary, so expect an error of that size")
    return size * problem.t_max


def initial_values(problem: Problem, axes: Sequence[Real]) -> Complex:
    values = problem.initial(*axes).astype(complex)
    check_vanishes(problem, axes, float(abs(values).max()), NOTICEABLE)
    return values


def interpolation_error(
    problem: Problem, function: SpatialFunction, points: Sequence[int], axis: int
) -> float:
    """The relative L² error, along one axis, of the interpolant at the nodes."""
    lines = [problem.line(index, count) for index, count in enumerate(points)]
    nodes = [line.points for line in lines]
    probes, widths = nodes.copy(), [np.gradient(x) for x in nodes]
    widths[axis] = np.diff(nodes[axis])
    probes[axis] = nodes[axis][:-1] + OFF_NODE * widths[axis]
    weights = np.sqrt(outer(widths))
    guessed = weights * along(axis, lines[axis].cardinals(probes[axis]), function(*nodes))
    wanted = weights * function(*probes)
    size = max(norm(wanted), norm(guessed))
    return norm(guessed - wanted) / size if size else 0.0


def check_resolved(problem: Problem, setting: str, points: Sequence[int]) -> bool:
    """Warn if the points miss the field or the potential, and suggest counts that would not."""
    function, (name, tolerance) = getattr(problem, setting), RESOLUTIONS[setting]
    errors = [interpolation_error(problem, function, points, axis) for axis in range(len(points))]
    if (
        function.other_interpolant
        and (loss := resampling_loss(problem, function, points)) > 10 * tolerance
    ):
        warn(
            f"the samples of the {name} leave it uncertain by about {loss:.0e} between them, "
            "which no --points can mend. Sample it more finely"
        )
        tolerance = loss
    if max(errors) <= tolerance:
        return max(errors) <= RESOLUTIONS[setting][1]
    finding = f"{' × '.join(map(str, points))} points resolve the {name} only to {max(errors):.1e}"
    counts, most = list(points), MAX_POINTS[len(points)]
    for axis, error in enumerate(errors):
        trial = list(points)
        while error > tolerance:
            if trial[axis] >= most:
                warn(
                    f"{finding}, and even {most} points are too few. "
                    "--tolerance measures what that does to the result"
                )
                return False
            trial[axis] = counts[axis] = min(8 * math.ceil(trial[axis] * 1.2 / 8), most)
            error = interpolation_error(problem, function, trial, axis)
    warn(f"{finding}. Use --points {' '.join(map(str, counts))}, or --tolerance")
    return False


def resampling_loss(problem: Problem, function: SpatialFunction, points: Sequence[int]) -> float:
    assert function.other_interpolant
    axes = [problem.line(axis, count).points for axis, count in enumerate(points)]
    values = function(*axes)
    return norm(function.other_interpolant(*axes) - values) / (norm(values) or 1)
