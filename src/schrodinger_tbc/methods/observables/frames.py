"""The solution of a method that gives its field at every time level."""

from collections.abc import Iterator, Sequence

import numpy as np

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.methods.contract import (
    Progress,
    Request,
    Series,
    Solution,
    check_finite,
    merged_findings,
)
from schrodinger_tbc.problems.exact import ExactSolution
from schrodinger_tbc.space.line import Line
from schrodinger_tbc.space.tensor import norm, root_weights


def recorded(
    lines: Sequence[Line],
    frames: Iterator[Complex],
    exact: ExactSolution | None,
    request: Request,
    progress: Progress,
) -> Solution:
    """The frames are plain values at the lines' nodes. Any observers see every one of them."""
    times, slots = request.times, request.snapshot_levels
    axes, roots = [line.points for line in lines], root_weights(lines)
    norms, snapshots = np.empty((3, len(times))), np.empty((len(slots), *roots.shape), complex)
    measurements = [observer.start(lines) for observer in request.observers]
    progress.begin("", len(times))
    for level, (t, u) in enumerate(zip(times.tolist(), frames, strict=False)):
        norms[0, level] = norm(scaled := roots * u)
        check_finite(norms[0, level : level + 1], times[level:])
        if exact:
            right = roots * exact(*axes, t=t)
            norms[1:, level] = norm(right), norm(scaled - right)
        for measurement in measurements:
            measurement.look(t, scaled / norms[0, 0])
        if level in slots:
            snapshots[slots.index(level)] = u
        progress.advance()
    series = Series((norms[0] / norms[0, 0]) ** 2)
    if exact:
        right, error = norms[1:] / norms[0, 0]
        series = series._replace(error=error, exact_energy=right**2)
    return Solution(lines, series._replace(**merged_findings(measurements)[0]), snapshots)
