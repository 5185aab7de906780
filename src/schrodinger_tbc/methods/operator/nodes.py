"""The padded grid of a graded mesh, on which the terms give their coefficients."""

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.discretisation.graded_sampling import GradedPotential
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.operator.axis import SparseAxis
from schrodinger_tbc.problems.edges import HARD_WALL
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.terms.basic import terms_of
from schrodinger_tbc.problems.terms.term import Coefficients
from schrodinger_tbc.space.tensor import along, others


class PaddedNodes:
    def __init__(self, system: System, stretch: float = 1.0) -> None:
        """`stretch` is a factor on the lengths of the tails."""
        assert isinstance(system.potential, GradedPotential)
        self.system, self.hamiltonian, self.sampled = system, system.hamiltonian, system.potential
        self.axes = [axis for axis in system.axes if isinstance(axis, SparseAxis)]
        self.points = [axis.points(stretch) for axis in self.axes]

    def potential(self, t: float) -> NDArray:
        is_static = not self.hamiltonian.is_time_dependent
        framed = self.sampled.static_remainder if is_static else self.sampled.remainder(t)
        return self.system.extended(np.asarray(framed))

    def in_tails(self, function: Callable[[Sequence[NDArray]], NDArray]) -> NDArray:
        """Along a side it is projected, as V is. A corner beyond two sides is reached by both."""
        rules, total = self.sampled.plain_projection.rules, np.zeros(self.system.shape, complex)
        lattices, matrices = [], []
        for axis, x, rule in zip(self.axes, self.points, rules, strict=True):
            below, above = x[: axis.nodes.start], x[axis.nodes.stop :]
            lattices.append(np.r_[below, rule.points, above])
            blocks = sparse.eye_array(len(below)), rule.matrix[1:-1], sparse.eye_array(len(above))
            matrices.append(sparse.block_diag(blocks, "csr"))
        for index, axis in enumerate(self.axes):
            if (outside := np.concatenate(axis.pseudo_points)).size:
                values = function(
                    [*lattices[:index], self.points[index][outside], *lattices[index + 1 :]]
                )
                for other in others(index, values.ndim):
                    values = along(other, matrices[other], values)
                np.moveaxis(total, index, 0)[outside] = np.moveaxis(values, index, 0)
        return total

    def reciprocal(self, axis: int, function: SpatialFunction) -> Real:
        return self.across(axis, self.sampled.reciprocal(axis, function))

    def integral(self, axis: int, function: SpatialFunction) -> Real:
        return self.across(axis, self.sampled.integral(axis, function))

    def across(self, axis: int, values: Real) -> Real:
        """Return values that are framed across an axis, continued beyond the other axes' ends."""
        for other in others(axis, values.ndim):
            values = values.take(self.axes[other].padding, other)
        return values

    def coefficients(self, t: float) -> Coefficients:
        """Return the sum of all the terms' at the time t, with c·a added to the diagonal."""
        parts = (term.coefficients(self, t) for term in terms_of(self.hamiltonian))
        total = reduce(Coefficients.plus, parts, Coefficients(np.zeros(self.system.shape)))
        factor = self.axes[0].at_nodes(total.factors[0]) if total.factors else 1
        diagonal = np.asarray(total.diagonal + factor * total.angular)
        for index, axis in enumerate(self.axes):
            np.moveaxis(diagonal, index, 0)[axis.closed_limits] = HARD_WALL
        return total._replace(
            diagonal=diagonal if diagonal.imag.any() else diagonal.real, angular=0
        )
