"""Whether a beam is one that the paraxial equation describes."""

import math

import numpy as np
from scipy import fft

from schrodinger_tbc.errors import warn
from schrodinger_tbc.methods.contract import Solution
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.runs.units.scales import BeamScales
from schrodinger_tbc.space.line import midpoints
from schrodinger_tbc.space.tensor import along_each, norm

WIDEST_SINE = 0.25
"""Of the angle to the axis, about 14°. The paraxial equation then errs by 3% in a ray's slope."""
NOTICEABLE = 0.1
"""Of the initial power. A hard aperture sends a little to every angle."""
LOOKED_AT, MAX_SAMPLES = 8, 2**20
"""Snapshots, and the even samples of each."""


def warn_of_wide_angles(problem: Problem, solution: Solution, scales: BeamScales) -> None:
    """At the start and at some snapshots. An index far from the reference acts as an angle does."""
    k0 = scales.vacuum * scales.index
    lines = solution.lines
    most = MAX_SAMPLES ** (1 / problem.dimensions)
    needed = np.multiply([line.fastest for line in lines], problem.lengths) / np.pi
    counts = np.ceil(np.minimum(2 * needed, np.maximum(needed, most))).astype(int)
    axes = [midpoints(*pair) for pair in zip(counts, problem.domain, strict=True)]
    ks = (np.pi * np.arange(n) / length for n, length in zip(counts, problem.lengths, strict=True))
    sines = np.sqrt(sum(k**2 for k in np.ix_(*ks))) / k0
    initial = problem.initial(*axes)
    initial, size = initial / (norm(initial) or 1), norm(initial) or 1
    matrices = [line.interpolation(x) for line, x in zip(lines, axes, strict=True)]
    later = solution.snapshots[:: -max(math.ceil(len(solution.snapshots) / LOOKED_AT), 1)]
    fields = [initial, *(along_each(matrices, u) / size for u in later)]
    share = max(norm(fft.dctn(u, norm="ortho")[sines > WIDEST_SINE]) ** 2 for u in fields)
    if share > NOTICEABLE:
        warn(
            f"the beam's angles are too wide for the paraxial equation: {min(share, 1):.0%} of its "
            f"power goes at over {math.degrees(math.asin(WIDEST_SINE)):.0f}° to the axis. The "
            "result and its estimate are for that equation, and not for Helmholtz's"
        )
    elif problem.potential:
        is_far = abs(problem.potential(*axes).real) > (WIDEST_SINE * k0) ** 2
        if norm(initial[is_far]) ** 2 > 1 - NOTICEABLE:
            warn(
                f"the index under the beam is too far from the reference index {scales.index:g} "
                "for the paraxial equation. Take a reference near the beam's effective index"
            )
