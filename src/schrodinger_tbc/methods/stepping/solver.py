"""A run of one of the paper's schemes."""

from pkgutil import resolve_name

from schrodinger_tbc.compiled.arrays import WIDTH
from schrodinger_tbc.methods.contract import Progress, Request, Solution
from schrodinger_tbc.methods.monitor import Monitor
from schrodinger_tbc.methods.observables.frames import recorded
from schrodinger_tbc.methods.stepping.cautions import Content, check_high_frequency, check_step
from schrodinger_tbc.methods.stepping.discretisation import Discretisation
from schrodinger_tbc.methods.stepping.kicks import frames
from schrodinger_tbc.methods.stepping.observer import Observer
from schrodinger_tbc.methods.stepping.stepper import Stepper
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.checks import check_potential_vanishes, check_resolved, initial_values
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.grid import Grid


def solve(problem: Problem, request: Request, progress: Progress) -> Solution:
    method, scheme = request.method, request.method.scheme
    assert scheme
    grid = Grid(problem.domain, request.points, WIDTH)
    lines = [problem.line(axis, count) for axis, count in enumerate(request.points)]
    field = grid.to_modes(initial_values(problem, grid.points))
    check_resolved(problem, "initial", request.points)
    if problem.potential:
        check_potential_vanishes(problem)
        check_resolved(problem, "potential", request.points)
    content, monitor = Content(grid, field), Monitor(Analysis.of(problem), request, lines)
    approximant, scale = monitor.approximant(content.kinetic)

    time = Discretisation(scheme, request.dt, len(request.times), approximant)
    family = resolve_name(method.modules[-1])
    blocks = [Stepper(family, block, time, u) for block, u in zip(grid.blocks, field, strict=True)]
    if problem.potential or request.observers:
        fields = frames(grid, blocks, time, problem.potential, range(time.nt))
        solution = recorded(lines, monitor.watched(fields), None, request, progress)
    else:
        solution = Observer(grid, request, monitor, progress).follow(blocks, problem.exact)
    if not problem.exact:
        check_step(content, monitor.analysis.initial, scheme, request.dt)
        if not method.family.is_exact:
            check_high_frequency(content, monitor.analysis.initial)
    monitor.report(approximant, solution.series.energy, content.norm)
    solution.chosen["pade_scale"] = scale
    return solution
