"""The outflow of a field that is known at any time: its flux, integrated on graded steps."""

import math
from functools import cache

import numpy as np
from scipy.interpolate import make_interp_spline

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.propagation.factored import Factored
from schrodinger_tbc.problems.edges import OPEN

STEPS, DEGREE = 31, 7
"""A panel's steps, and the degree of the spline through their fluxes."""
PANEL = np.arange(STEPS + 1.0)
COARSE = np.r_[0:16:2, 15:32:2]
"""Every other sample, which gives a second integral to compare with."""
FINEST = 0.25
"""Times 1/(π/h)², a step that resolves all that the grid can hold."""


@cache
def running_integrals() -> tuple[Real, Real]:
    """The matrices from a panel's samples to its running integral, and to the coarser one's gap."""
    eye = np.eye(len(PANEL))
    fine, coarse = (
        make_interp_spline(PANEL[kept], eye[kept], DEGREE).antiderivative()(PANEL)
        for kept in (slice(None), COARSE)
    )
    return fine, fine - coarse


def outflow(field: Factored, times: Real, goal: float, most_samples: float) -> tuple[Real, float]:
    """The outflow on (side, time), and its error, which meets `goal` if the samples allow it."""
    if not any(OPEN in axis.ends for axis in field.grid.axes):
        return np.zeros((2 * len(field.grid.axes), len(times))), 0.0
    for care in (2, 16, 128):
        result, error, hurried = integrate(field, times, goal / care, most_samples)
        if error <= goal or hurried:
            break
    return result, error


def integrate(field: Factored, times: Real, goal: float, most: float) -> tuple[Real, float, bool]:
    """Double the step while the flux is smooth, and halve it where it is not.

    Also returns the error, and whether the limit on samples forced steps that were too long.
    """
    t_max, sides, (integral, gap) = times[-1], 2 * len(field.grid.axes), running_integrals()
    fastest = max(line.wavenumber for line in field.grid.lines) ** 2
    finest = math.floor(math.log2(min(FINEST / fastest, t_max / STEPS / 4) / field.unit))
    result, total, drift = np.zeros((len(times), sides)), np.zeros(sides), np.zeros(sides)
    factors, t, k, panels, error, hurried = field.start, 0.0, finest + 2, 0, 0.0, False
    while t < t_max:
        dt, fluxes = field.unit * 2.0**k, []
        for batch in field.batches(factors, k, len(PANEL)):
            fluxes.append(field.fluxes(batch))
        flux, end = np.concatenate(fluxes), t + STEPS * dt
        gaps = dt * gap @ flux
        # The gaps of many panels add up like noise. The early ones are short, yet hold most flux.
        excess = abs(gaps).max() / (goal / 2 * max(STEPS * dt / t_max, (panels + 8) ** -2) ** 0.5)
        shortest = min(8 * t, t_max) / most
        if excess > 1 and k > finest:
            if dt / 2 >= shortest:
                k -= 1
                continue
            hurried = True
        first, last = np.searchsorted(times, [t, end], "right")
        if first < last:
            spline = make_interp_spline(PANEL, dt * flux, DEGREE).antiderivative()
            result[first:last] = total + spline((times[first:last] - t) / dt)
        error = max(error, abs(drift + gaps)[t + dt * (PANEL - 1) < t_max].max())
        total, drift = total + dt * integral[-1] @ flux, drift + gaps[-1]
        factors, t, panels = [f[-1] for f in batch], end, panels + 1
        # Noise grows far more slowly with the step than a smooth error, so try now and then.
        grows = excess < (0.25 if panels % 8 == 0 else 2.0**-DEGREE) or dt < shortest
        k += bool(grows and t + STEPS * dt < t_max)
    return result.T, float(error), hurried
