"""The series of a Tucker state, from its rates of loss on panels of adaptive length.

A panel's samples are joined by a spline, whose integral serves every recorded time within it. So
the work does not depend on how many times are recorded.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.contract import Series, check_finite
from schrodinger_tbc.methods.propagators.tucker import TuckerState
from schrodinger_tbc.space.tensor import norm

STEPS, DEGREE = 31, 7
"""A panel's steps, and the degree of the spline through its samples."""
NODES = np.arange(STEPS + 1.0)
HALF_OF_THE_NODES = np.r_[0:16:2, 15:32:2]


class Panel(NamedTuple):
    start: float
    step: float
    rates: Real
    """On (sample, loss): the flux through each side, then the absorption."""
    energy: float
    """At its end."""
    errors: Real
    """Of the running integrals of the rates, as the gap to those from half of the samples."""


@cache
def running_integral() -> tuple[BSpline, Real]:
    """For each node's cardinal spline: its integral, and at the nodes that integral's error."""
    eye = np.eye(len(NODES))
    fine, coarse = (
        make_interp_spline(NODES[kept], eye[kept], DEGREE).antiderivative()
        for kept in (slice(None), HALF_OF_THE_NODES)
    )
    return fine, fine(NODES) - coarse(NODES)


def panels(
    state: TuckerState, t_max: float, tolerance: float, max_samples: float
) -> Iterator[Panel]:
    """The step is 2^k units. It doubles while the rates are smooth, and else halves."""
    # A quarter of a radian of the shortest wave resolves all that the grid can hold.
    fastest = max(line.fastest for line in state.system.lines) ** 2
    finest = math.floor(math.log2(min(1 / fastest, t_max / STEPS) / 4 / state.unit))
    factors, t, k, count = state.start, 0.0, finest + 2, 0
    while t < t_max:
        step, rates = state.unit * 2.0**k, []
        for batch in state.batches(factors, k, len(NODES)):
            rates.append(state.loss_rates(batch))
        errors = step * running_integral()[1] @ np.concatenate(rates)
        check_finite(errors.sum(keepdims=True), np.array([t]))

        # The panels' errors add up like noise. The early ones are short, yet hold most flux.
        allowed = tolerance * max((STEPS * step / t_max) ** 0.5, 1 / (count + 8))
        excess, shortest = abs(errors).max() / allowed, min(8 * t, t_max) / max_samples
        if excess > 1 and k > finest and step / 2 >= shortest:
            k -= 1
            continue

        energy = float(state.energies([factor[-1:] for factor in batch])[0])
        yield Panel(t, step, np.concatenate(rates), energy, errors)
        factors, t, count = [factor[-1] for factor in batch], t + STEPS * step, count + 1
        # Noise grows far more slowly with the step than a smooth error does, so try now and then.
        may_double = excess < (0.25 if count % 8 == 0 else 2.0**-DEGREE) or step < shortest
        k += bool(may_double and t + STEPS * step < t_max)


def integrated_series(
    state: TuckerState, times: Real, tolerance: float, max_samples: float
) -> tuple[Series, float]:
    """Also their error. As a series is quadratic in the field, half of it counts."""
    initial, (integral, _) = norm(state.core) ** 2 or 1.0, running_integral()
    lost, energy = np.zeros((len(times), 2 * state.core.ndim + 1)), np.full(len(times), initial)
    total, drift, error = np.zeros(lost.shape[1]), np.zeros(lost.shape[1]), 0.0
    for panel in panels(state, times[-1], tolerance / 2 * initial, max_samples):
        nodes = panel.start + panel.step * NODES
        within = slice(*np.searchsorted(times, nodes[[0, -1]], "right"))
        spline = BSpline.construct_fast(integral.t, integral.c @ panel.rates, integral.k)
        so_far = panel.step * spline(np.r_[(times[within] - panel.start) / panel.step, STEPS])
        lost[within] = total + so_far[:-1]
        # Counted back from the panel's end, a small remainder keeps its digits.
        energy[within] = panel.energy + (so_far[-1] - so_far[:-1]).sum(axis=1)
        error = max(error, abs(drift + panel.errors)[nodes - panel.step < times[-1]].max())
        total, drift = total + so_far[-1], drift + panel.errors[-1]
    return Series(energy.clip(min=0) / initial, lost[:, :-1].T / initial), error / initial / 2
