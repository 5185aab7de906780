"""The integrals ∫ f ℓ_j of a function against the cardinal functions of a grid."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.discretisation.projection import AXIS_SAMPLES, SLAB, panel_rule_on
from schrodinger_tbc.parameters import SMOOTH_SAFETY
from schrodinger_tbc.problems.analysis.guided import probe_of
from schrodinger_tbc.problems.analysis.probe import all_breaks
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.space.line import Line, rescaled
from schrodinger_tbc.space.tensor import along, norm, others, outer

ORDERS = {0: 1, 1: 9, 2: 7, 3: 5}
"""Of Gauss's rule from one node to the next, by the number of axes that the function varies on."""
BULGE = 1 / 8
"""Of its width, how far a curved edge may reach beyond the jumps that a few lines have met."""


class Integrand:
    """A user's function, with the places at which a quadrature must end its panels."""

    def __init__(self, function: SpatialFunction, box: Hamiltonian) -> None:
        probe = probe_of(box, function, function.detail(box.domain))
        self.function, self.breaks, self.samples = function, all_breaks([probe]), probe.samples
        self.peak = max(abs(values).max() for values in self.samples)
        self.axes = tuple(a for a in range(box.dimensions) if function.varies_along(a))
        self.jumps = [probe.jumps(axis) for axis in range(box.dimensions)]

    def rule(self, axis: int, line: Line, is_twin: bool) -> tuple[Real, Real]:
        order, breaks = ORDERS[len(self.axes)] - is_twin, self.breaks[axis]
        if not self.jumps[axis].size or sum(self.jumps[a].size > 0 for a in self.axes) < 2:
            return panel_rule_on(line, breaks, 1, order)
        # Breaks place a straight edge, but only many samples place a curved one. Orders differ, so
        # that a diagonal edge does not pass through the points of both axes.
        panels = AXIS_SAMPLES[len(self.axes)] // (order := order + axis % 2)
        low, high = self.jumps[axis][[0, -1]]
        between = low + (high - low) * np.linspace(-BULGE, 1 + BULGE, panels)
        return panel_rule_on(line, np.r_[breaks, between], math.ceil(panels / len(line) / 2), order)

    def moments(
        self, lines: Sequence[Line], bases: Sequence[Line], is_twin: bool
    ) -> tuple[NDArray, float]:
        """∫ f̄ ℓ_j for the bases' nodes, and ∫ |f|², by a rule that suits the lines.

        Both are over the function's own `axes`, and any other axis has the length 1. The twin
        uses another rule and another interpolant of any samples, so that their gap is an error.
        """
        function = (is_twin and self.function.other_interpolant) or self.function
        rules = [
            self.rule(axis, line, is_twin) if axis in self.axes else (line.points[:1], np.ones(1))
            for axis, line in enumerate(lines)
        ]
        for axis in self.axes:
            rules[axis] = rules[axis][0], rules[axis][1] * lines[axis].measure(rules[axis][0])

        def matrix(axis: int, rows: slice) -> NDArray:
            x, weights = (each[rows] for each in rules[axis])
            if axis not in self.axes:
                return np.ones((1, 1))
            return rescaled(weights, bases[axis].interpolation(x), np.ones(len(bases[axis]))).T

        (first, first_weights), *rest = rules
        matrices = {axis: matrix(axis, slice(None)) for axis in others(0, len(lines))}
        width = max(math.prod(len(x) for x, _ in rest), min(len(bases[0]), 2**10))
        count, moments, square = max(SLAB // width, 1), np.zeros(()), 0.0
        for rows in (slice(start, start + count) for start in range(0, len(first), count)):
            values = function(first[rows], *(x for x, _ in rest)).conj()
            square += np.sum(abs(values) ** 2 * outer([first_weights[rows], *(w for _, w in rest)]))
            for axis, each in matrices.items():
                values = along(axis, each, values)
            moments = moments + along(0, matrix(0, rows), values)
        return moments, float(square)


def with_doubt(twins: NDArray, values: NDArray) -> tuple[complex, float]:
    """The sum of values under the first of two rows of weights, and its error.

    At a curved edge each rule errs at random, so the gaps at the nodes may cancel by luck.
    """
    gaps = (twins[0] - twins[1]) * values
    return twins[0] @ values, SMOOTH_SAFETY * max(abs(gaps.sum()), norm(gaps))
