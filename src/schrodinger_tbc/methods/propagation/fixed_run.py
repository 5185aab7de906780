"""TBC-NP-EXP on the points, the approximant and the step that the caller gives."""

import math

import numpy as np

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.errors import warn
from schrodinger_tbc.methods.contract import Progress, Request, Solution, check_finite
from schrodinger_tbc.methods.fixed import LONGEST_TURN, Watch, warn_of_step
from schrodinger_tbc.methods.propagation.axis import TransparentAxis
from schrodinger_tbc.methods.propagation.brief import Brief
from schrodinger_tbc.methods.propagation.exact_run import exact_run
from schrodinger_tbc.methods.propagation.factored import Factored
from schrodinger_tbc.methods.propagation.grid import Grid, Sampling
from schrodinger_tbc.methods.propagation.layout import line_of, pieces
from schrodinger_tbc.methods.propagation.plan import ROUGH_TURN
from schrodinger_tbc.methods.propagation.split_run import split_run
from schrodinger_tbc.problems.checks import check_resolved, initial_values
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.problems.waves import USUAL_LEVEL
from schrodinger_tbc.space.line import Line
from schrodinger_tbc.space.tensor import along, norm

DEPTH = 20
"""Of the map on elements."""


def fixed_run(problem: Problem, request: Request, progress: Progress) -> Solution:
    keys = list(zip(problem.domain, problem.edges, request.points, strict=True))
    distinct = {key: problem.line(axis, key[-1]) for axis, key in enumerate(keys)}
    given = [distinct[key] for key in keys]
    values = initial_values(problem, [line.points for line in given])
    check_finite(np.array([norm(values)]), request.times)
    brief = Brief.of(problem, USUAL_LEVEL)
    lines = [jointed(brief, axis, line) for axis, line in enumerate(given)]
    sampling = Sampling(brief, lines, *find_roughness(brief, given))
    watch, kinetic = Watch(problem, request, lines), kinetic_energy(lines, sampling.initial)
    if not problem.exact:
        watch.waves = brief.waves
        watch.widening = math.sqrt(
            1 + brief.gain / max(s.reach(USUAL_LEVEL) for s in watch.waves.spectra) ** 2
        )
    approximant, scale = watch.approximant(kinetic)
    pairs = list(zip(lines, problem.edges, strict=True))
    axes = {pair: TransparentAxis(*pair, approximant) for pair in pairs}
    grid = Grid(sampling, [axes[pair] for pair in pairs])

    if brief.needs_splitting:
        solution = stepped(grid, request, kinetic, watch, progress)
    else:
        field = Factored(grid, request.dt)
        solution = exact_run(field, request, progress)
        for scaled in field.at(request.times[sorted(watch.levels)]):
            watch.look(scaled)
    gains = bool(brief.terrain and brief.terrain.amplifies)
    watch.report(approximant, solution.energy, norm(grid.initial), gains)
    solution.chosen["pade_scale"] = scale
    if lines != given:
        solution.lines, solution.snapshots = given, solution.snapshots_at([n.points for n in given])
    return solution


def jointed(brief: Brief, axis: int, line: Line) -> Line:
    """The line, or if V's jumps allow it one that is cut at them and carries the same waves."""
    if not brief.joints[axis]:
        return line
    count = math.ceil(sum(pieces(brief, axis, line.wavenumber, DEPTH).values()))
    return line_of(brief, axis, count, line.wavenumber, DEPTH)


def find_roughness(brief: Brief, lines: list[Line]) -> tuple[bool, bool]:
    """Whether to project the field and the potential. It warns if the nodes miss either."""
    problem, points = brief.problem, [len(line) for line in lines]
    ks = [line.wavenumber for line in lines]
    field = not check_resolved(problem, "initial", points) and any(
        brief.waves.spectra[axis].tail(2 * k) > 1e-3 for axis, k in enumerate(ks)
    )
    if not (terrain := brief.terrain):
        return field, False
    if any(brief.joints) and all(
        joints or not brief.potential_is_rough(axis, ks[axis])
        for axis, joints in enumerate(brief.joints)
    ):
        return field, True
    resolved = check_resolved(problem, "potential", points)
    missed = max(terrain.detail(axis, 2 * k) for axis, k in enumerate(ks)) > max(
        1e-4 * terrain.spread, terrain.noise
    )
    if resolved and missed:
        warn(
            f"the potential has detail that falls between the {' × '.join(map(str, points))} "
            "points. It is kept on average, and --tolerance measures what that does to the result"
        )
    return field, bool(missed or not resolved)


def kinetic_energy(lines: list[Line], scaled: Complex) -> float:
    """The mean squared wavenumber."""
    bent = sum(
        np.vdot(scaled, along(axis, line.stiffness, scaled)) for axis, line in enumerate(lines)
    )
    return float(bent.real / norm(scaled) ** 2)


def stepped(
    grid: Grid, request: Request, kinetic: float, watch: Watch, progress: Progress
) -> Solution:
    """One Strang step to a level, or as many as a sharp edge needs."""
    sampling, brief, longest = grid.sampling, grid.sampling.brief, request.dt
    height, time_scale = 0.0, math.inf
    if terrain := brief.terrain:
        height, time_scale = terrain.spread, terrain.time_scale
    if sampling.rough_potential:
        longest = min(longest, ROUGH_TURN / max(line.wavenumber for line in grid.lines) ** 2)
        height = 0.0  # That step suits all that is left of V after the cut.
    rate = height + kinetic + abs(grid.problem.nonlinearity) * brief.waves.peak**2 + 1 / time_scale
    if (turn := rate * longest) > LONGEST_TURN:
        warn_of_step(
            f"one step turns the phase by {turn:.2g} radians", 10 * rate * grid.problem.t_max
        )

    def look(level: int, scaled: Complex) -> None:
        if level in watch.levels:
            watch.look(scaled)

    # Nothing here would say how well the steps resolve the flux.
    return split_run(grid, request, longest, [1], progress, look, outflow=False).solution
