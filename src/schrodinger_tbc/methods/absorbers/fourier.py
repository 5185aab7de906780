"""CAP-FFT: split-step Fourier with an absorbing potential."""

import math

import numpy as np

from schrodinger_tbc.errors import warn
from schrodinger_tbc.methods.absorbers.damping import best_damping
from schrodinger_tbc.methods.absorbers.periodic import Period, Window, frames
from schrodinger_tbc.methods.boundary.band import Band, free_bands
from schrodinger_tbc.methods.contract import Progress, Request, Series, Solution, check_finite
from schrodinger_tbc.problems.analysis.initial import USUAL_LEVEL, InitialAnalysis
from schrodinger_tbc.problems.checks import NOTICEABLE, initial_values
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.tensor import norm, root_weights

TURN, STRIDE = 4.0, 0.2
"""In a step, the fastest wave that matters turns by so much, and crosses this share of a layer."""
PESSIMISM = 30
"""The error that is expected of a layer is a bound, and may be so many times too high."""
MAX_STEPS = 100_000
"""In all, unless nt asks for more."""


def solve(problem: Problem, request: Request, progress: Progress) -> Solution:
    windows = [Window(*pair) for pair in zip(problem.domain, request.points, strict=True)]
    initial_values(problem, [window.points for window in windows])
    initial = InitialAnalysis(problem, USUAL_LEVEL)
    check_resolved(initial, windows)
    periods, substeps, extra = [], 1, 2 * request.layer_points
    for window, band in zip(windows, free_bands(initial, windows), strict=True):
        damping, error = best_damping(extra, window.spacing, band)
        periods.append(Period(window, extra, damping))
        k, width = fastest(band, error / PESSIMISM), request.layer_points * window.spacing
        rate = max(k**2 / TURN, 2 * k / (STRIDE * width))
        substeps = max(substeps, math.ceil(request.dt * rate))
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
    windows, times = [period.window for period in periods], request.times
    axes, roots = [window.points for window in windows], root_weights(windows)
    norms, slots = np.empty((3, len(times))), request.snapshot_levels
    snapshots = np.empty((len(slots), *roots.shape), complex)
    progress.begin("", len(times))
    fields = frames(problem, periods, request.dt, substeps)
    for level, (t, u) in enumerate(zip(times.tolist(), fields, strict=False)):
        exact = problem.initial(*axes, t=t)
        norms[:, level] = [norm(roots * each) for each in (u, exact, u - exact)]
        if level in slots:
            snapshots[slots.index(level)] = u
        progress.advance()
    check_finite(norms[0], times)
    own, right, error = norms / norms[0, 0]
    solution = Solution(windows, Series(own**2, None, error, right**2), snapshots)
    strengths, powers, pulls = np.transpose([period.damping for period in periods])
    solution.chosen = {"layer_strength": strengths, "layer_power": powers, "layer_pull": pulls}
    solution.chosen["time_step"] = request.dt / substeps
    return solution
