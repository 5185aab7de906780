"""Where an axis's points go: how many a wave needs, and how jumps in V divide them.

Without splitting, an axis may be cut into elements at V's jumps. The field is smooth within each,
so a sharp edge then converges as fast as a smooth one. A split step could not bear the crowding.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from schrodinger_tbc.methods.propagation.brief import Brief
from schrodinger_tbc.space.elements import Elements
from schrodinger_tbc.space.line import Line, Lobatto, stretch

FEWEST_POINTS, FEWEST_IN_PIECE = 12, 4
DECAY_LENGTHS = 20
"""Of a wave's decay into a high wall, which get an element of their own."""


def even(count: float) -> int:
    """An even count lets an axis fold."""
    return 2 * round(count / 2)


def points_for(phase: float, depth: float | None) -> float:
    """To carry a wave that turns by `phase`: on a mapped interval, or with no `depth` a period."""
    count = phase / np.pi
    for _ in range(4 if depth else 0):
        alpha = stretch(max(math.ceil(count), 8), depth)
        count = 1.06 * phase / 2 * alpha / math.asin(alpha) + (depth or 0) / 4
    return count + 4


def pieces(brief: Brief, axis: int, k: float, depth: float) -> dict[tuple[float, float], float]:
    """The axis's elements, with the points that each needs for waves up to k."""
    low, high = brief.problem.domain[axis]
    needs = {}
    for a, b in pairwise([low, *brief.joints[axis], high]):
        rate = brief.height_between(axis, a, b) ** 0.5
        skin = DECAY_LENGTHS / rate if rate > 3 * k and rate * (b - a) > 3 * DECAY_LENGTHS else 0
        edges = np.unique([a, a + skin * (a > low), b - skin * (b < high), b]).tolist()
        for left, right in pairwise(edges):
            is_core = 0 < 2 * skin < right - left
            decay = 0 if is_core else min(rate * (right - left), 3 * DECAY_LENGTHS)
            phase = max(k * (right - left), decay)
            # A very short element needs few points, and more would only add rounding.
            needs[left, right] = (
                FEWEST_IN_PIECE + (points_for(phase, depth) - 3) * min(phase, 1) ** 0.3
            )
    return needs


def line_of(brief: Brief, axis: int, count: int, k: float, depth: float) -> Line:
    """`k` sets the proportions of its elements, if it has any and the points suffice for them."""
    needs = pieces(brief, axis, k, depth) if brief.joints[axis] else {}
    spare = count - 1 - (FEWEST_IN_PIECE - 1) * len(needs)
    if not needs or spare < 0:
        return brief.problem.line(axis, count, depth)
    wishes = np.cumsum([0, *(need - FEWEST_IN_PIECE + 1 for need in needs.values())])
    counts = FEWEST_IN_PIECE + np.diff(np.rint(wishes / wishes[-1] * spare)).astype(int)
    return Elements(
        [Lobatto(ends, n, depth) for ends, n in zip(needs, counts.tolist(), strict=True)]
    )


def lines_of(brief: Brief, points: Sequence[int], ks: Sequence[float], depth: float) -> list[Line]:
    """Axes that are alike share one line."""
    problem, lines = brief.problem, {}
    keys = [
        (problem.domain[axis], problem.edges[axis], count, axis if brief.joints[axis] else None)
        for axis, count in enumerate(points)
    ]
    for axis, key in enumerate(keys):
        if key not in lines:
            lines[key] = line_of(brief, axis, points[axis], ks[axis], depth)
    return [lines[key] for key in keys]
