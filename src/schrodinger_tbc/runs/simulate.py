"""One run, from a posed problem to the contents of its file."""

import time
from pkgutil import resolve_name

import numpy as np

from schrodinger_tbc.compiled.arrays import WIDTH
from schrodinger_tbc.files.netcdf import Record
from schrodinger_tbc.methods import exponential, stepping
from schrodinger_tbc.methods.boundary import Discretisation
from schrodinger_tbc.methods.catalogue import METHODS
from schrodinger_tbc.methods.pade import Pade, automatic_scale
from schrodinger_tbc.problems.checks import check_potential_scales
from schrodinger_tbc.runs.observer import Observer, Progress
from schrodinger_tbc.runs.problem import Problem
from schrodinger_tbc.runs.run_file import run_record
from schrodinger_tbc.space.grid import Grid


def simulate(problem: Problem, progress: Progress = lambda levels: None) -> Record:
    settings = problem.settings
    method, dt, nt = METHODS[settings.method], settings.dt, settings.nt
    if method.scheme:
        family = resolve_name(f"schrodinger_tbc.methods.{method.family.boundary}")
    started = time.perf_counter()

    grid = Grid(settings.domain, settings.points, WIDTH if problem.potential is None else 1)
    values, potential = problem.initial_values(grid), problem.potential_values(grid)
    field = grid.to_modes(values)
    automatic = automatic_scale(grid.blocks, field)
    scale = settings.pade_scale or method.default_scale
    pade = Pade(settings.pade_order, automatic if scale == "auto" else scale)

    # Without an exact solution to compare with, the field itself is the result.
    wanted = settings.snapshots + ([] if problem.exact else [settings.t_max])
    levels = sorted({round(t / dt) for t in wanted})
    observer = Observer(grid, np.linspace(0, settings.t_max, nt), levels, progress)
    if method.scheme:
        discretisation = Discretisation(method.scheme, dt, nt, pade)
        pairs = zip(grid.blocks, field, strict=True)
        blocks = [stepping.levels(family, block, discretisation, u) for block, u in pairs]
        observer.follow_blocks(blocks, problem.exact)
    elif potential is None:
        steps = exponential.propagators(grid, pade, dt)
        norm = grid.squared_norm(values) ** 0.5
        blocks = [exponential.free_levels(*pair, norm) for pair in zip(steps, field, strict=True)]
        observer.follow_blocks(blocks, problem.exact)
    else:
        check_potential_scales(
            potential, 2 * automatic, settings.domain, settings.points, settings.t_max, nt
        )
        steps = exponential.propagators(grid, pade, dt)
        observer.follow_values(exponential.split_levels(grid, steps, values, potential, dt))
    return run_record(problem, observer, potential, pade.scale, time.perf_counter() - started)
