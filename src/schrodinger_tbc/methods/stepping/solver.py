"""A run of one of the paper's schemes."""

from pkgutil import resolve_name

from schrodinger_tbc.compiled.arrays import WIDTH
from schrodinger_tbc.methods.contract import Progress, Request, Solution
from schrodinger_tbc.methods.fixed import Watch
from schrodinger_tbc.methods.stepping.cautions import Content, check_high_frequency, check_step
from schrodinger_tbc.methods.stepping.discretisation import Discretisation
from schrodinger_tbc.methods.stepping.observer import Observer
from schrodinger_tbc.methods.stepping.stepper import Stepper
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
    content, watch = Content(grid, field), Watch(problem, request, lines)
    approximant, scale = watch.approximant(content.kinetic)

    time = Discretisation(scheme, request.dt, len(request.times), approximant)
    family = resolve_name(method.modules[-1])
    blocks = [Stepper(family, block, time, u) for block, u in zip(grid.blocks, field, strict=True)]
    observer = Observer(grid, request, watch, progress)
    observer.follow(blocks, problem.exact)

    initial = observer.energy[0]
    solution = Solution(lines, observer.energy / initial, observer.snapshots)
    solution.chosen["pade_scale"] = scale
    if problem.exact:
        solution.error = (observer.misfit / initial) ** 0.5
        solution.exact_energy = observer.exact_energy / observer.exact_energy[0]
    else:
        check_step(content, watch.waves, scheme, request.dt)
        if not method.family.is_exact:
            check_high_frequency(content, watch.waves)
    watch.report(approximant, solution.energy, initial**0.5, gains=False)
    return solution
