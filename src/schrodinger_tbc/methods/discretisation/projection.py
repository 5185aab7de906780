"""Nodal values for a function that the nodes do not resolve: v_j = ∫v ℓ_j / ∫ℓ_j.

Here ℓ_j is the node's cardinal function. Plain samples of a jump converge erratically, and miss a
thin wall altogether.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from schrodinger_tbc.arrays import Matrix, Real
from schrodinger_tbc.problems.analysis.singular import Pole
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.space.elements import Elements
from schrodinger_tbc.space.line import Line, rescaled
from schrodinger_tbc.space.quadrature import gauss_rule
from schrodinger_tbc.space.tensor import along, others

SLAB = 2**20
"""Samples that are held at once."""
AXIS_SAMPLES = {1: 8000, 2: 2400, 3: 300}
"""By the number of axes. Breaks place a straight edge, but only many samples place a curved one."""
REPEATED_SHARE = 0.1
"""Of those, for a function that is projected anew at every step."""


def panel_rule(count: int, ndim: int, is_time_dependent: bool) -> tuple[int, int]:
    """The panels between two of `count` nodes, and the Gauss points in each."""
    order = 8 if ndim == 1 else 3
    return math.ceil(
        AXIS_SAMPLES[ndim] * (REPEATED_SHARE if is_time_dependent else 1) / order / count
    ), order


def sample_count(points: Sequence[int], is_time_dependent: bool) -> int:
    """The number of samples that one projection takes."""
    return math.prod(n * math.prod(panel_rule(n, len(points), is_time_dependent)) for n in points)


def wall_weight(line: Line, distances: Real) -> Real:
    """On a whole axis it soon levels off, or it would amplify the ringing of a distant edge."""
    if isinstance(line, Elements):
        return distances**2
    return -np.expm1(-((distances * line.wavenumber / 8) ** 2))


class Rule:
    """A quadrature on one axis. Its results are *framed*: [lower end, nodes…, upper end]."""

    def __init__(self, line: Line, points: Real, weights: Real, poles: Sequence[float]) -> None:
        """At the places of V's `poles`, the weights vanish as the square of the field does."""
        self.line, (low, high), nodes = line, line.interval, np.arange(len(line))
        self.bounds = (low + np.cumsum(np.r_[0, 0, weights, 0])).clip(max=high)
        """The ends of the stretch of the axis that each point stands for."""
        weights = weights * line.measure(points)
        for place in poles:
            weights = weights * wall_weight(line, abs(points - place))
            # A pole's own node is not used, and its mean would have no weight.
            own = abs(line.points - place).argmin()
            nodes[own] = abs(own - 1)
        self.points, self.weights = np.r_[low, points, high], np.r_[0, weights, 0]
        self.cells = np.asarray(np.searchsorted(cell_edges(line)[1:-1], self.points))
        """For each point, the gap between nodes that holds it."""
        self.matrix = self.framed(line.interpolation(self.points)[:, nodes].T)

    @classmethod
    def in_panels(
        cls, line: Line, breaks: Real, panels: int, order: int, poles: Sequence[float]
    ) -> Self:
        return cls(line, *panel_rule_on(line, breaks, panels, order), poles)

    def framed(self, kernels: Matrix) -> Matrix:
        """The matrix of weighted means under the nodes' kernels. Each end keeps its own value."""
        means = rescaled(1 / (kernels @ self.weights), kernels, self.weights)
        first, last = np.eye(1, len(self.points)), np.eye(1, len(self.points), len(self.points) - 1)
        if isinstance(means, np.ndarray):
            return np.vstack([first, means, last])
        return sparse.vstack([sparse.csr_array(first), means, sparse.csr_array(last)]).tocsc()

    def cell_means(self) -> Real:
        return self.framed(1.0 * (self.cells == np.arange(self.cells[-1] + 1)[:, None]))[1:-1]

    def blur(self, deviation: float) -> Real:
        exponents = ((self.line.points[:, None] - self.points) / deviation) ** 2 / 2
        return self.framed(np.exp(-exponents.clip(max=100)))


def cell_edges(line: Line) -> Real:
    return np.unique(line.framed_points)


def panel_rule_on(line: Line, breaks: Real, panels: int, order: int) -> tuple[Real, Real]:
    """Gauss's, in so many panels from one node to the next, which also end at the breaks."""
    nodes, (low, high) = cell_edges(line), line.interval
    fine = nodes[:-1, None] + np.diff(nodes)[:, None] * np.arange(panels) / panels
    edges = np.unique(np.r_[fine.ravel(), breaks.clip(low, high), high])
    return gauss_rule(edges[:-1], edges[1:], order)


class Projection:
    def __init__(self, rules: Sequence[Rule]) -> None:
        self.rules, self.matrices = rules, [rule.matrix for rule in rules]

    @classmethod
    def in_panels(
        cls,
        lines: Sequence[Line],
        breaks: Sequence[Real],
        is_time_dependent: bool = False,
        poles: Sequence[Pole] = (),
    ) -> Self:
        rules = []
        for axis, (line, places) in enumerate(zip(lines, breaks, strict=True)):
            panels, order = panel_rule(len(line), len(lines), is_time_dependent)
            # Orders differ, so that a diagonal edge does not pass through the points of both axes.
            own = [pole.place for pole in poles if pole.axis == axis]
            rules.append(Rule.in_panels(line, places, panels, order + axis % 2, own))
        return cls(rules)

    def __call__(self, function: SpatialFunction, t: float = 0.0) -> NDArray:
        slabs = self.slabs(function, t)
        return np.asarray(sum(reduced(self.matrices, rows, values) for rows, values in slabs))

    def slabs(self, function: SpatialFunction, t: float) -> Iterator[tuple[slice, NDArray]]:
        first, *rest = (rule.points for rule in self.rules)
        count = max(SLAB // math.prod(map(len, rest)), 1)
        for start in range(0, len(first), count):
            rows = slice(start, start + count)
            yield rows, function(first[rows], *rest, t=t)


def reduced(matrices: Sequence[Matrix], rows: slice, values: NDArray) -> NDArray:
    """One slab's share of the product with a matrix on each axis."""
    for axis in others(0, values.ndim):
        values = along(axis, matrices[axis], values)
    return along(0, matrices[0][:, rows], values)
