"""Whether a beam is one that the paraxial equation describes."""

import math

import numpy as np
from scipy import fft

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.errors import warn
from schrodinger_tbc.methods.contract import Solution
from schrodinger_tbc.problems.edges import INFINITE
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.runs.units.scales import BeamScales
from schrodinger_tbc.space.line import midpoints
from schrodinger_tbc.space.tensor import along_each, norm, outer

WIDEST_SINE = 0.25
"""Of the angle to the axis, about 14°. The paraxial equation then errs by 3% in a ray's slope."""
NOTICEABLE = 0.1
"""Of the initial power. A hard aperture sends a little to every angle."""
LOOKED_AT, MAX_SAMPLES = 8, 2**20
"""Snapshots, and the even samples of each."""
FRAMES = 17
"""Evenly spaced times at which an index that changes is looked at, beside those of its detail."""


def warn_of_wide_angles(
    problem: Problem, solution: Solution, snapshots: Real, scales: BeamScales
) -> None:
    """At the start and at some snapshots. An index far from the reference acts as an angle does."""
    k0 = scales.vacuum * scales.index
    lines = solution.lines
    most = MAX_SAMPLES ** (1 / problem.dimensions)
    needed = np.multiply([line.fastest for line in lines], problem.lengths) / np.pi
    counts = np.ceil(np.minimum(2 * needed, np.maximum(needed, most))).astype(int)
    axes = [midpoints(*pair) for pair in zip(counts, problem.domain, strict=True)]
    ks = (np.pi * np.arange(n) / length for n, length in zip(counts, problem.lengths, strict=True))
    sines = np.sqrt(sum(k**2 for k in np.ix_(*ks))) / k0
    roots = np.sqrt(outer(problem.measure(*each) for each in enumerate(axes)))
    initial = roots * problem.initial(*axes)
    initial, size = initial / (norm(initial) or 1), norm(initial) or 1
    matrices = [line.interpolation(x) for line, x in zip(lines, axes, strict=True)]
    stride = -max(math.ceil(len(snapshots) / LOOKED_AT), 1)
    later, times = solution.snapshots[::stride], [0.0, *snapshots[::stride].tolist()]
    fields = [initial, *(roots * along_each(matrices, u) / size for u in later)]
    share = max(norm(fft.dctn(u, norm="ortho")[sines > WIDEST_SINE]) ** 2 for u in fields)
    if share > NOTICEABLE:
        warn(
            f"the beam's angles are too wide for the paraxial equation: {min(share, 1):.0%} of its "
            f"power goes at over {math.degrees(math.asin(WIDEST_SINE)):.0f}° to the axis. The "
            "result and its estimate are for that equation, and not for Helmholtz's"
        )
    elif (
        t := time_of_far_index(problem, axes, dict(zip(times, fields, strict=True)), k0)
    ) is not None:
        warn(
            f"the index under the beam is too far from the reference index {scales.index:g} for "
            f"the paraxial equation, as at z = {scales.spelt('time', t, 3)}. Take a reference near "
            "the beam's effective index, and a run of its own for each medium"
        )


def time_of_far_index(
    problem: Problem, axes: list[Real], fields: dict[float, Complex], k0: float
) -> float | None:
    """The first at which a noticeable share of the beam lies where V is as large as a wide angle.

    Between snapshots the beam is taken to be as it is at the nearest.
    """
    if not (potential := problem.potential):
        return None
    known = times = np.array([*fields])
    if potential.is_time_dependent:
        times = np.union1d(known, np.linspace(0, problem.t_max, FRAMES))
        if detail := potential.detail(problem.domain, problem.t_max):
            times = np.union1d(times, detail.time.middles((0, problem.t_max), FRAMES))
    for t in np.sort(times).tolist():
        heights = abs(potential(*axes, t=t).real)
        is_far = (heights > (WIDEST_SINE * k0) ** 2) & (heights < INFINITE)
        if norm(fields[known[abs(known - t).argmin()]][is_far]) ** 2 > NOTICEABLE:
            return t
    return None
