"""The absorbers' automatic parameters, beside the best that a search against the answer finds."""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np
from scipy.optimize import minimize

from benchmarks.cases import SILENT
from benchmarks.measure import header, row
from schrodinger_tbc.methods.absorbers import fourier, matched
from schrodinger_tbc.methods.absorbers.damping import POLE, Damping
from schrodinger_tbc.methods.absorbers.periodic import Period, Window
from schrodinger_tbc.methods.propagators.given_grid import given_grid
from schrodinger_tbc.runs.posing import Posed, pose
from schrodinger_tbc.runs.simulate import request_of

CASES = {
    "fast": {"packets": [{"widths": 1.5, "direction": 45}], "speed": 8, "t_max": 3},
    "slow": {"packets": [{"widths": 1.2}], "speed": 0.5, "t_max": 20},
    "grazing": {"packets": [{"widths": 1.3, "centre": (-1, 1), "direction": 8}], "speed": 6},
}
COUNTS = 8, 16, 32
EVALUATIONS = 25


def least(error: Callable[[float, float], float], starts: list[tuple[float, float]]) -> float:
    """Nelder and Mead's search, from the best of the starts."""
    start = min(starts, key=lambda point: error(*point))
    options = {
        "maxfev": EVALUATIONS,
        "initial_simplex": np.add(start, [(0, 0), (0.7, 0), (0, 0.7)]),
    }
    return minimize(lambda x: error(*x), start, method="Nelder-Mead", options=options).fun


def matched_errors(posed: Posed) -> tuple[float, float]:
    """The search scales both axes' layers alike."""
    problem, request = posed.problem, request_of(posed)
    automatic = matched.solve(problem, request, SILENT)
    chosen = np.transpose([automatic.chosen["layer_width"], automatic.chosen["layer_strength"]])

    def error(log_reach: float, log_strength: float) -> float:
        factors = np.exp([log_reach - log_strength, log_strength])
        layers = [matched.Layer(*layer * factors) for layer in chosen]
        return matched.run(given_grid(problem, request), request, layers, SILENT).series.error.max()

    return automatic.series.error.max(), least(
        error, list(product([-1, 0, 1], [-8, -6, -4, -2, 0]))
    )


def fourier_errors(posed: Posed) -> tuple[float, float]:
    """The search takes twice the steps, and also tries Manolopoulos's own potential."""
    problem, request = posed.problem, request_of(posed)
    automatic = fourier.solve(problem, request, SILENT)
    window, chosen = Window(problem.domain[0], request.points[0]), automatic.chosen
    substeps = 2 * round(request.dt / chosen["time_step"])

    def error(dampings: list[Damping]) -> float:
        periods = [Period(window, 2 * request.layer_points, each) for each in dampings]
        return fourier.run(problem, request, periods, substeps, SILENT).series.error.max()

    def searches() -> Iterator[float]:
        yield error([Damping(1, POLE)] * 2)
        own = list(zip(chosen["layer_strength"], chosen["layer_power"], strict=True))
        for shapes in (own, [(1, POLE)] * 2, [(10, 2)] * 2, [(60, 4)] * 2):
            yield least(
                lambda x, pull, shapes=shapes: error(
                    [Damping(strength * np.exp(x), power, pull) for strength, power in shapes]
                ),
                list(product([-2, 0, 2], [0, 1])),
            )

    return automatic.series.error.max(), min(searches())


def layers() -> None:
    header(
        "packet", "K", "PML-EXP: automatic", "over the best", "CAP-FFT: automatic", "over the best"
    )
    for (name, case), count in product(CASES.items(), COUNTS):
        options, cells = case | {"domain": (-7, 7), "nt": 33, "layer_points": count}, []
        for method, points, errors in (
            ("PML-EXP", 96, matched_errors),
            ("CAP-FFT", 56, fourier_errors),
        ):
            automatic, best = errors(
                pose(options | {"method": method, "points": points}, None, None)
            )
            cells += [f"{automatic:.1e}", f"{automatic / min(best, automatic):.1f}×"]
        row(name, count, *cells)
