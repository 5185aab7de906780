"""The sides beyond which V changes so much that a run's waves could feel it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from schrodinger_tbc.problems.analysis.outside import (
    OUTWARDS,
    TIMES,
    changes_along,
    outwards,
    spike_height,
)
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.edges import OPEN


class Slope(NamedTuple):
    """V beyond one open end, as far as a wave could go and come back from by t_max."""

    axis: int
    side: int
    change: float
    """The most that it differs from its value at the end."""
    distance: float
    """From the end to where it has stopped changing, or has changed by more than waves can bear."""
    turns_back: bool
    """Whether it has then risen above the waves' energy."""
    spike: float
    """Its `spike_height`."""


def slopes(
    analysis: Analysis, wavenumbers: list[float], sides: list[tuple[int, int]]
) -> Iterator[Slope]:
    """Return the slopes at sides where V can turn a phase. `wavenumbers` are the highest."""
    problem, potential = analysis.problem, analysis.potential
    if not potential:
        return
    times = {*potential.history.telling_times}
    times |= {*np.linspace(0, problem.t_max, TIMES * problem.is_time_dependent).tolist()}
    negligible = max(analysis.negligible / problem.t_max, potential.noise)
    for axis, side in sides:
        if problem.edges[axis][side] != OPEN:
            continue
        k = wavenumbers[axis]
        found = outwards(problem, axis, side, k * problem.t_max, negligible, sorted(times))
        if not found:
            return
        distances, values, _ = found
        changes = changes_along(values, rise=4 * k**2, fall=0)
        if (change := float(abs(changes).max())) > negligible:
            settles = np.flatnonzero(
                abs(np.diff(changes, axis=0)).max(axis=1) > negligible / OUTWARDS
            )
            is_beyond = abs(changes.real).min(axis=1) > k**2
            last = min(settles[-1] + 1, is_beyond.argmax() if is_beyond.any() else len(distances))
            turns_back = changes[last].real.max() > analysis.initial.spectra[axis].median ** 2
            yield Slope(
                axis, side, change, float(distances[last]), bool(turns_back), spike_height(changes)
            )
