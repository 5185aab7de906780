"""The norm of an initial field's detail that falls between the points of a lattice."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import fft

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.problems.function import Partition
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.line import Interval
from schrodinger_tbc.space.quadrature import gauss_rule
from schrodinger_tbc.space.tensor import along, norm, outer

MAX_PIECES = {1: 64, 2: 64, 3: 24}
"""On an axis. Of more, every so many stands for the rest."""


def pieces_rule(edges: Real, widest: float, most: int) -> tuple[Real, Real]:
    """Return a quadrature on the pieces between edges that are no wider than so much."""
    kept = np.flatnonzero(np.diff(edges) <= widest)
    stride = len(kept) // most + 1
    points, weights = gauss_rule(edges[kept[::stride]], edges[kept[::stride] + 1], 2)
    return points, stride * weights


def whole_rule(partition: Partition, ends: Interval, most: int) -> tuple[Real, Real]:
    edges = np.union1d(np.linspace(*ends, most + 1), partition.edges)
    return pieces_rule(edges, math.inf, 4 * most)


def missed_norm(problem: Problem, partitions: Sequence[Partition], axis: int, x: Real) -> float:
    """Return the norm on thin pieces of the field less its cosine interpolant from the even x."""
    most, (low, high) = MAX_PIECES[problem.dimensions], problem.domain[axis]
    thin = pieces_rule(partitions[axis].edges, 2 * (x[1] - x[0]), most)
    if not len(thin[0]):
        return 0.0
    rules = [whole_rule(*pair, most) for pair in zip(partitions, problem.domain, strict=True)]
    rules[axis] = thin
    points = [x for x, _ in rules]
    coefficients = fft.dct(problem.initial(*points[:axis], x, *points[axis + 1 :]), axis=axis)
    modes = np.cos(np.outer(np.pi * (thin[0] - low) / (high - low), np.arange(len(x)))) / len(x)
    modes[:, 0] /= 2
    gaps = problem.initial(*points) - along(axis, modes, coefficients)
    volumes = outer(w * problem.measure(a, x) for a, (x, w) in enumerate(rules))
    return norm(gaps * np.sqrt(volumes))
