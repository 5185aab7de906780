"""Richardson's extrapolation of runs whose error is a series in the square of their step."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from schrodinger_tbc.arrays import Complex, Real

SEQUENCES = (1, 2), (1, 2, 3), (1, 2, 3, 4), (2, 3, 4, 5), (2, 4, 5, 6), (2, 3, 4, 5, 6)
"""The runs' substeps to a step. Those that start at 2 reach their order with less work, but their
step is twice as long, which close snapshots may not allow."""
KINK_ORDER = 1.5
"""The order of Strang's error where V has a kink, as it has if it slopes at an open end."""
SLAB = 2**14
"""Values of each run that are combined while they are in cache."""


def weights(counts: Sequence[int]) -> Real:
    """Those that cancel h², …, h^{2m − 2} in m runs: Lagrange's, in h² = 1/count², at h = 0."""
    return np.array([math.prod(n**2 / (n**2 - m**2) for m in counts if m != n) for n in counts])


class Tableau:
    def __init__(self, counts: Sequence[int]) -> None:
        m = len(counts)
        diagonal = np.array([np.pad(weights(counts[:j]), (0, m - j)) for j in range(1, m + 1)])
        self.weights = diagonal[-1]
        self.differences = np.diff(diagonal, axis=0)
        """Row j gives the change that run j + 2 makes to the extrapolation of those before it."""
        self.mixes = np.r_[self.differences, [self.weights]]
        self.coarsest_change = self.weights - np.r_[0, weights(counts[1:])]
        """The change that the first run makes to the extrapolation of the others."""
        self.safety = 1.0
        """The last change is the error of the order before, and so far more than that of the
        result. With this factor it still covers an error of the order KINK_ORDER."""
        if m > 1:
            steps = np.array(counts) ** -KINK_ORDER
            self.safety = max(abs(self.weights @ steps / (self.differences[-1] @ steps)), 1.0)

    def error(self, changes: Real) -> float:
        return float(self.safety * changes[-1]) if len(changes) else 0.0

    def extrapolate(self, fields: Sequence[Complex]) -> tuple[Complex, Real]:
        """The best field, and the norm of each change."""
        if len(fields) == 1:
            return fields[0], np.zeros(0)
        best, squares = np.empty(fields[0].shape, complex), np.zeros(len(fields) - 1)
        rows = math.ceil(SLAB * len(best) / best.size)
        for start in range(0, len(best), rows):
            slabs = np.array([field[start : start + rows] for field in fields])
            mixed = self.mixes @ slabs.reshape(len(fields), -1).view(float)
            squares += np.vecdot(mixed[:-1], mixed[:-1])
            best[start : start + rows] = mixed[-1].view(complex).reshape(slabs.shape[1:])
        return best, np.sqrt(squares)


@dataclass(frozen=True)
class ErrorModel:
    """The change that run j + 1 makes is g₁h₁² · g₂h₂² ⋯ g_j h_j², where h_i is run i's substep."""

    known: Sequence[float]
    """g₁, g₂, … The later ones grow as (j − 1)², as is usual."""

    @classmethod
    def measured(cls, counts: Sequence[int], step: float, changes: Real) -> Self:
        changes = changes + np.finfo(float).eps
        ratios = changes / np.r_[1, changes[:-1]]
        return cls((ratios * (np.array(counts[:-1]) / step) ** 2).tolist())

    def step(self, counts: Sequence[int], tolerance: float) -> float:
        """The step at which these runs' estimate meets the tolerance."""
        order = len(counts) - 1
        last = max(len(self.known) - 1, 1)
        later = [self.known[-1] * (j / last) ** 2 for j in range(len(self.known), order)]
        factors = [*self.known, *later][:order]
        # In logarithms, as the product of the g may overflow in small units.
        logs = sum(math.log(g / n**2) for g, n in zip(factors, counts, strict=False))
        return math.exp((math.log(tolerance / Tableau(counts).safety) - logs) / (2 * order))
