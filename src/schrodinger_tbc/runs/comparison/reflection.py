"""A boundary's own error: the gap from a run to the same scheme in time with an exact boundary."""

import math
from dataclasses import replace
from pkgutil import resolve_name

import numpy as np

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.errors import without_warnings
from schrodinger_tbc.files.netcdf import Variable
from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.boundary.band import Band, band_of
from schrodinger_tbc.methods.catalogue import CAP, EXPONENTIAL
from schrodinger_tbc.methods.contract import Progress, Request, Solution
from schrodinger_tbc.methods.fixed import solve_on_given_points
from schrodinger_tbc.methods.stepping.discretisation import Discretisation
from schrodinger_tbc.methods.stepping.exact_boundary import ExactSteps
from schrodinger_tbc.methods.stepping.kicks import frames
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.runs.comparison.task import compared_levels
from schrodinger_tbc.space.grid import Grid
from schrodinger_tbc.space.tensor import norm, root_weights

EXACT_REFLECTION = 1e-13
"""What the boundary that stands for the exact one reflects. Less would be lost in rounding."""


def reflection_variables(
    problem: Problem, request: Request, progress: Progress
) -> dict[str, Variable]:
    """Return the gap's norm against time, and its modulus at the request's snapshots."""
    levels, mapped = compared_levels(len(request.times)), request.snapshot_levels
    kept = np.union1d(levels, mapped).astype(int)
    request = replace(request, snapshots=request.times[kept])
    with without_warnings():  # The run of the grid with the same settings gives them.
        own = resolve_name(request.method.modules[0])(problem, request, progress)
        gaps = abs(own.snapshots - with_exact_boundary(problem, request, own, progress))
    roots = root_weights(own.lines)
    sizes = [
        norm(roots * gap) / norm(roots * own.snapshots[0]) for gap in gaps[np.isin(kept, levels)]
    ]
    variables = {
        "time": Variable(("time",), request.times[levels], "time"),
        "reflection": Variable(("time",), np.array(sizes), "L2 gap over the initial field's norm"),
    }
    if mapped:
        maps = gaps[np.isin(kept, mapped)] / abs(own.snapshots[0]).max()
        meaning = "modulus of the gap, over the initial field's peak"
        variables["snapshot"] = Variable(("snapshot",), request.times[mapped], "time of the map")
        variables["reflection_map"] = Variable(("snapshot", "x1", "x2"), maps, meaning)
        for name, line in zip(("x1", "x2"), own.lines, strict=True):
            variables[name] = Variable((name,), line.points, "coordinate, at the nodes")
    return variables


def with_exact_boundary(
    problem: Problem, request: Request, own: Solution, progress: Progress
) -> Complex:
    """Return the snapshots at the points of a method's own solution."""
    analysis, bands = Analysis.of(problem), []
    for axis, count in enumerate(request.points):
        k = problem.line(axis, count).wavenumber
        bands.append(band_of(analysis.initial, axis, k, analysis.widening()))
    k, shares = np.hstack([(band.wavenumbers, band.shares) for band in bands])
    nodes = Band(k, shares, problem.t_max).best_nodes(goal=EXACT_REFLECTION)
    if scheme := request.method.scheme:
        grid = Grid(problem.domain, request.points)
        time = Discretisation(
            scheme, request.dt, len(request.times), Approximant.through(np.sort(nodes))
        )
        pairs = zip(grid.blocks, grid.to_modes(problem.initial(*grid.points) + 0j), strict=True)
        blocks = [ExactSteps(block, time, initial) for block, initial in pairs]
        return np.array(
            [*frames(grid, blocks, time, problem.potential, set(request.snapshot_levels))]
        )
    twin = replace(request, method=EXPONENTIAL, pade_order=len(nodes) // 2, pade_scale="band")
    if request.method.family is CAP:  # It takes substeps, and its even points carry shorter waves.
        steps = round(problem.t_max / own.chosen["time_step"]) if problem.potential else 0
        times = np.linspace(0, problem.t_max, max(steps + 1, len(request.times)))
        points = tuple(math.ceil(np.pi / 2 * count) for count in request.points)
        levels = np.rint(request.snapshots / times[1]).astype(int)
        twin = replace(twin, times=times, snapshots=times[levels], points=points)
    solution = solve_on_given_points(problem, twin, progress)
    return solution.snapshots_at([line.points for line in own.lines])
