"""TBC-NP-EXP on the points, the approximant and the step that the caller gives."""

import numpy as np

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.methods.contract import Progress, Request, Solution
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.monitor import Monitor
from schrodinger_tbc.methods.observables.recording import Recording
from schrodinger_tbc.methods.propagators.given_grid import given_grid
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.line import Line
from schrodinger_tbc.space.tensor import along, norm


def solve_on_given_points(problem: Problem, request: Request, progress: Progress) -> Solution:
    analysis, kind, given, potential, initial = given_grid(problem, request)
    monitor = Monitor(analysis, request, lines := list(potential.lines))
    approximant, scale = monitor.approximant(kinetic_energy(lines, initial))
    system = System.transparent(potential, [approximant] * len(lines))
    propagator = kind.fixed(analysis, system, request)
    progress.expect(propagator.cost(system).seconds)
    looks = request.times[sorted(monitor.levels)]
    recording = Recording(propagator, system, initial, request, progress, looks)
    for _, state in recording.pauses:
        monitor.look(state.values)
    solution = recording.finish()
    monitor.report(approximant, solution.series.energy, norm(initial))
    solution.chosen["pade_scale"] = scale
    return solution.on(given)


def kinetic_energy(lines: list[Line], scaled: Complex) -> float:
    """The mean squared wavenumber."""
    bent = sum(
        np.vdot(scaled, along(axis, line.stiffness, scaled)) for axis, line in enumerate(lines)
    )
    return float(bent.real / norm(scaled) ** 2)
