"""A run of one of the paper's schemes."""

from pkgutil import resolve_name

from schrodinger_tbc.compiled.arrays import WIDTH
from schrodinger_tbc.methods.contract import Progress, Request, Series, Solution
from schrodinger_tbc.methods.monitor import Monitor
from schrodinger_tbc.methods.stepping.cautions import Content, check_high_frequency, check_step
from schrodinger_tbc.methods.stepping.discretisation import Discretisation
from schrodinger_tbc.methods.stepping.observer import Observer
from schrodinger_tbc.methods.stepping.stepper import Stepper
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.checks import check_resolved, initial_values
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.grid import Grid


def solve(problem: Problem, request: Request, progress: Progress) -> Solution:
    method, scheme = request.method, request.method.scheme
    assert scheme
    grid = Grid(problem.domain, request.points, WIDTH)
    lines = [problem.line(axis, count) for axis, count in enumerate(request.points)]
    field = grid.to_modes(initial_values(problem, grid.points))
    check_resolved(problem, "initial", request.points)
    content, monitor = Content(grid, field), Monitor(Analysis.of(problem), request, lines)
    approximant, scale = monitor.approximant(content.kinetic)

    time = Discretisation(scheme, request.dt, len(request.times), approximant)
    family = resolve_name(method.modules[-1])
    blocks = [Stepper(family, block, time, u) for block, u in zip(grid.blocks, field, strict=True)]
    observer = Observer(grid, request, monitor, progress)
    observer.follow(blocks, problem.exact)

    initial = observer.energy[0]
    series = Series(observer.energy / initial)
    if problem.exact:
        error, exact_energy = (observer.misfit / initial) ** 0.5, observer.exact_energy
        series = series._replace(error=error, exact_energy=exact_energy / exact_energy[0])
    else:
        check_step(content, monitor.analysis.initial, scheme, request.dt)
        if not method.family.is_exact:
            check_high_frequency(content, monitor.analysis.initial)
    monitor.report(approximant, series.energy, initial**0.5)
    return Solution(lines, series, observer.snapshots, {"pade_scale": scale})
