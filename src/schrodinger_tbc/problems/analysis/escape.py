"""The wavenumber beyond which waves have left an open box by a given time."""

import math

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.analysis.spectrum import Spectrum
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.filtered import LowPass

MAX_REFLECTIONS = 8
ESCAPE_LEVELS = 4
"""Times the analysis's level, the norm of the reflected waves that may be left."""
STEEPEST = 12
"""A filter's cutoff over its width. The work of applying one to the energy grows as this does."""


def lets_fast_waves_out(analysis: Analysis) -> bool:
    """Whether no closed axis or ramp holds them, no gain feeds and no nonlinearity feels them."""
    problem = analysis.problem
    is_open = all(OPEN in ends for ends in problem.edges)
    comes_back = any(beyond.trends.max() > 0 for beyond in analysis.survey.beyond.values())
    return is_open and not (comes_back or problem.nonlinearity or analysis.amplifies)


def escape_wavenumber(analysis: Analysis, axis: int, spectrum: Spectrum, t: float) -> float:
    """Return a k such that too little of the faster waves is left at the time t to matter.

    A wave moves at the speed 2k. A wall turns it back once. A sharp edge of V reflects a little,
    which then stays longer.
    """
    problem, potential = analysis.problem, analysis.potential
    start, (low, high) = analysis.initial.support(axis, analysis.negligible), problem.domain[axis]
    distances = np.array([start[1] - low, high - start[0]])
    distance = max(distances + (high - low) * np.not_equal(problem.edges[axis], OPEN))
    if not potential:
        return max(distance / (2 * t), analysis.fastest_detected)
    length = problem.lengths[axis] if analysis.is_separable else max(problem.lengths)
    k, found = spectrum.wavenumbers[1:], distance / (2 * t)
    for count in range(1, MAX_REFLECTIONS):
        matters = (
            spectrum.tail(k) * reflection(analysis, axis, k) ** count
            > ESCAPE_LEVELS * analysis.negligible
        )
        found = max(found, min((distance + count * length) / (2 * t), k[matters].max(initial=0)))
    return max(math.sqrt(found**2 + 4 * potential.spread), analysis.fastest_detected)


def reflection(analysis: Analysis, axis: int, k: Real) -> Real:
    """Return Born's approximation of the reflection, |V̂(2k)|/2k. For a step it is V/4k²."""
    if not analysis.potential:
        return np.zeros_like(k)
    transform = analysis.potential.tail(axis, k) * np.sqrt(analysis.problem.lengths[axis] / k)
    return np.minimum(transform / (2 * k), 1)


def transient_filter(analysis: Analysis) -> LowPass | None:
    """Return a filter for the waves that V's edges send out at t = 0, if the field lies on them.

    It removes those that have left by the first snapshot, and are too faint to show in the series.
    """
    spectra = analysis.travelling_spectra
    negligible = analysis.negligible
    t = analysis.first_snapshot
    k = max(spectrum.bandwidth(negligible**0.5) for spectrum in spectra)

    def tail(k: float) -> float:
        return max(float(spectrum.tail(k)) for spectrum in spectra)

    # A switch would send out such waves anew, and a force may slow them.
    is_steady = not (analysis.switching_times[1:] or analysis.survey.motions)
    if not (is_steady and lets_fast_waves_out(analysis) and tail(2 * k) > negligible):
        return None
    k = max(k, *(escape_wavenumber(analysis, *each, t) for each in enumerate(spectra)))
    found = LowPass.beyond(k, max(t**-0.5, k / STEEPEST), t, tail(k) / negligible)
    # Under a mode, V's waves cancel the field's own short ones, and the lattice's error is left.
    own = max(float(spectrum.tail(1.5 * found.highest)) for spectrum in analysis.initial.spectra)
    return found if tail(1.5 * found.highest) > max(negligible, own / 2) else None
