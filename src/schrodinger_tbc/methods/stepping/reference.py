"""The exact solution's factors on one axis, in the modal basis, for a batch of levels."""

from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.compiled.arrays import SplitStack, aligned, split
from schrodinger_tbc.problems.exact import ExactSolution
from schrodinger_tbc.space.grid import Axis
from schrodinger_tbc.space.norms import GROUP

FACTOR_ROUNDING = 1e-13
"""About the relative error with which the factors are evaluated."""
MIN_NODES, MORE_NODES = 8, 3


class Factors:
    """By parity, and filled up to whole groups of terms.

    With short steps they change little in a batch. They are then evaluated at a few Chebyshev
    times only, if the last terms of that series are at the level of rounding.
    """

    def __init__(self, exact: ExactSolution | None, index: int, axis: Axis) -> None:
        self.exact, self.index, self.axis, self.nodes = exact, index, axis, MIN_NODES

    def __call__(self, times: Real) -> list[SplitStack]:
        while self.exact and self.nodes < len(times) / 2:
            nodes, to_tail, to_levels = interpolation(self.nodes, len(times))
            parts = self.evaluated(times[0] + (times[-1] - times[0]) * nodes)
            samples = [part.reshape(self.nodes, -1) for part in parts]
            size = max(abs(each).max() for each in samples)
            if all(abs(to_tail @ each).max() <= FACTOR_ROUNDING * size for each in samples):
                results = [aligned(len(times), *part.shape[1:]) for part in parts]
                for each, result in zip(samples, results, strict=True):
                    np.matmul(to_levels, each, out=result.reshape(len(times), -1))
                return results
            self.nodes += MORE_NODES
        return self.evaluated(times)

    def evaluated(self, times: Real) -> list[SplitStack]:
        if self.exact is None:
            return [split(np.zeros((len(times), GROUP, len(modes)))) for modes in self.axis.modes]
        factors = self.exact.factors(self.index, self.axis.points, times)
        if missing := -factors.shape[1] % GROUP:
            factors = np.pad(factors, [(0, 0), (0, missing), (0, 0), (0, 0)])
        return self.axis.to_modes(factors)


@cache
def interpolation(count: int, levels: int) -> tuple[Real, Real, Real]:
    """Nodes on (0, 1), and the matrices from them to the last two terms and to even times."""
    to_terms: Any = np.linalg.inv(chebvander(chebpts2(count), count - 1))
    to_levels = chebvander(np.linspace(-1, 1, levels), count - 1) @ to_terms
    return (chebpts2(count) + 1) / 2, to_terms[-2:], to_levels
