"""CAP-FFT: split-step Fourier with an absorbing potential."""

import math

import numpy as np

from schrodinger_tbc.errors import warn
from schrodinger_tbc.methods.absorbers.damping import best_damping
from schrodinger_tbc.methods.absorbers.periodic import Period, Window, frames
from schrodinger_tbc.methods.absorbers.returning import UNMEASURED
from schrodinger_tbc.methods.boundary.band import Band, layer_bands
from schrodinger_tbc.methods.contract import Progress, Request, Solution
from schrodinger_tbc.methods.observables.frames import recorded
from schrodinger_tbc.problems.analysis.initial import USUAL_LEVEL, InitialAnalysis
from schrodinger_tbc.problems.checks import NOTICEABLE, check_potential_vanishes, initial_values
from schrodinger_tbc.problems.problem import Problem

TURN, STRIDE = 4.0, 0.2
"""In a step, the fastest wave that matters turns by so much, and crosses this share of a layer."""
PESSIMISM = 30
"""The error that is expected of a layer is a bound, and may be so many times too high."""
MAX_STEPS = 100_000
"""In all, unless nt asks for more."""


def solve(problem: Problem, request: Request, progress: Progress) -> Solution:
    windows = [Window(*pair) for pair in zip(problem.domain, request.points, strict=True)]
    initial_values(problem, [window.points for window in windows])
    check_potential_vanishes(problem)
    initial = InitialAnalysis(problem, USUAL_LEVEL)
    check_resolved(initial, windows)
    periods, substeps, extra = [], 1, 2 * request.layer_points
    for window, band in zip(windows, layer_bands(initial, windows), strict=True):
        damping, error = best_damping(extra, window.spacing, band)
        periods.append(Period(window, extra, damping))
        k, width = fastest(band, error / PESSIMISM), request.layer_points * window.spacing
        rate = max(k**2 / TURN, 2 * k / (STRIDE * width))
        substeps = max(substeps, math.ceil(request.dt * rate))
    if not problem.exact:
        warn(UNMEASURED)
    most = max(MAX_STEPS // (len(request.times) - 1), 1)
    if substeps > most:
        warn(f"the step is too long for the layers. Use --nt {substeps * len(request.times)}")
    return run(problem, request, periods, min(substeps, most), progress)


def check_resolved(initial: InitialAnalysis, windows: list[Window]) -> None:
    pairs = list(zip(initial.spectra, windows, strict=True))
    if (lost := max(float(s.tail(window.wavenumber)) for s, window in pairs)) > NOTICEABLE:
        counts = [max(2 + round(s.bandwidth(NOTICEABLE) / s.spacing), len(w)) for s, w in pairs]
        warn(
            f"{' × '.join(str(len(window)) for window in windows)} points resolve the initial "
            f"field only to {lost:.1e}. Use --points {' '.join(map(str, counts))}"
        )


def fastest(band: Band, level: float) -> float:
    """The wavenumber beyond which the norm is below `level`."""
    tails = np.sqrt(np.cumsum(band.shares[::-1])[::-1])
    return float(band.wavenumbers[tails > level].max(initial=0))


def run(
    problem: Problem, request: Request, periods: list[Period], substeps: int, progress: Progress
) -> Solution:
    fields = frames(problem, periods, request.dt, substeps)
    solution = recorded([each.window for each in periods], fields, problem.exact, request, progress)
    strengths, powers, pulls = np.transpose([period.damping for period in periods])
    solution.chosen = {"layer_strength": strengths, "layer_power": powers, "layer_pull": pulls}
    solution.chosen["time_step"] = request.dt / substeps
    return solution
