"""What an operator's terms add to it as time goes on, and as the field acts on itself."""

from collections.abc import Callable
from functools import cached_property, reduce

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from schrodinger_tbc.arrays import Matrix, Real
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.operator.courses import Course, course_of
from schrodinger_tbc.methods.operator.matrix import Operator
from schrodinger_tbc.methods.operator.nodes import PaddedNodes
from schrodinger_tbc.problems.analysis.history import History
from schrodinger_tbc.problems.analysis.products import FILM_ROUNDING
from schrodinger_tbc.problems.terms.basic import terms_of
from schrodinger_tbc.space.tensor import along_each, root_weights

OfTime = Callable[[Real], Real]
SMOOTH_ORDER = 12
"""The samples on each panel of a table, if no edge moves."""
EDGE_SHARE = 1 / 20
"""Of a moving edge's height, what a table may lack of an element's mean. An edge then crosses about
one element in a panel, which has as many samples as that has nodes."""


class Drive:
    """H(t) = H(t₀) + Σ w_j(t) D_j + Σ p_a(t) M_a, with diagonal `shapes` D_j and `matrices` M_a."""

    def __init__(
        self,
        system: System,
        operator: Operator,
        t: float,
        history: History,
        stops: Real,
        negligible: float,
    ) -> None:
        """The operator is that of the time t. A change in V that is `negligible` may be missed."""
        self.system, self.operator, self.nodes = system, operator, PaddedNodes(system)
        terms = terms_of(system.hamiltonian)
        self.motions = {axis: each for term in terms for axis, each in term.motions.items()}
        self.heights = [pair for axis in self.motions for pair in self.heights_of(axis)]
        self.course: Course | None = None
        if system.hamiltonian.is_time_dependent:
            self.course = course_of(PotentialChange(self, t, negligible), history, stops)

    def at_unknowns(self, padded: NDArray) -> NDArray:
        return np.broadcast_to(padded, self.system.shape).ravel()[self.operator.entries]

    def heights_of(self, axis: int) -> list[tuple[OfTime, NDArray]]:
        """Return the diagonal terms of a force along an axis: −f·g, and p²·c(1 − g′)²."""
        motion, rest = self.motions[axis], [1] * (len(self.system.axes) - 1 - axis)
        g, shares = (each.reshape(-1, *rest) for each in self.operator.axes[axis].gauge)
        return [
            (motion.force, self.at_unknowns(-g)),
            (
                lambda t: motion.momentum(t) ** 2,
                self.at_unknowns(self.operator.end_factors[axis] * shares**2),
            ),
        ]

    @cached_property
    def matrices(self) -> list[Matrix]:
        """The terms in p, for each axis along which a force acts."""
        operator, found = self.operator, []
        for axis in self.motions:
            whole = operator.on_grid(axis, operator.axes[axis].transport)
            factors = sparse.diags_array(self.at_unknowns(np.asarray(operator.end_factors[axis])))
            found.append(factors @ whole[operator.entries][:, operator.entries])
        return found

    @cached_property
    def self_action(self) -> tuple[NDArray, Real]:
        """Each unknown's nearest node, and the factor that takes |y|² there to g|u|²."""
        system, operator = self.system, self.operator
        if not (strength := system.hamiltonian.nonlinearity):
            return np.empty(0, np.int64), np.empty(0)
        nearest = np.ix_(*((a.padding - 1).clip(0, len(a.line) - 1) for a in system.axes))
        numbers = operator.padded(np.arange(len(operator.entries)))[system.nodes]
        factors = strength * operator.is_unknown[system.nodes] / root_weights(system.lines) ** 2
        return self.at_unknowns(numbers[nearest]), self.at_unknowns(factors[nearest])

    def at(self, times: Real) -> tuple[NDArray, Real]:
        """Return the shapes on (j, unknown), and all the weights on (time, j and then a)."""
        shapes, weights = np.empty((0, len(self.operator.entries))), np.empty((len(times), 0))
        if self.course:
            shapes, weights = self.course.at(times)
        courses = [
            *(course for course, _ in self.heights),
            *(x.momentum for x in self.motions.values()),
        ]
        return (
            np.vstack([shapes, *(shape for _, shape in self.heights)]),
            np.column_stack([weights, *(course(times) for course in courses)]),
        )


class PotentialChange:
    def __init__(self, drive: Drive, t: float, negligible: float) -> None:
        self.drive, self.sampled = drive, drive.nodes.sampled
        self.own = drive.operator.potential * 0
        (self.own,), divisions = self(np.array([t])), self.sampled.mesh.divisions
        self.allowed = negligible + FILM_ROUNDING * abs(self.own)
        self.edges = reduce(np.maximum.outer, (division.jumps for division in divisions))
        """The height of the edges that pass through each element."""
        pairs = zip(drive.nodes.axes, divisions, strict=True)
        is_swept = (axis.at_nodes(each.jumps[axis.line.owners]) > 0 for axis, each in pairs)
        self.is_swept = drive.at_unknowns(reduce(np.logical_or.outer, is_swept))
        rough = [each.degrees[each.jumps > 0].max(initial=0) for each in divisions]
        self.order = int(max(rough)) + 1 if self.edges.any() else SMOOTH_ORDER

    def __call__(self, times: Real) -> NDArray:
        extended = map(self.drive.system.extended, self.sampled.at_times(times))
        return np.array([self.drive.at_unknowns(each) for each in extended]) - self.own

    def excess(self, errors: NDArray, is_rough: bool) -> float:
        """Where edges pass, errors alternate from node to node, and only their means are felt."""
        excess = (abs(errors) / self.allowed).max(initial=0, where=~(self.is_swept & is_rough))
        for error in errors if is_rough and self.edges.any() else ():
            nodal = self.drive.operator.padded(error)[self.drive.system.nodes]
            means = along_each(self.element_means, nodal)
            is_crossed = self.edges > 0
            excess = max(excess, abs(means[is_crossed] / self.edges[is_crossed]).max() / EDGE_SHARE)
        return float(excess)

    @cached_property
    def element_means(self) -> list[Real]:
        """For each axis, the matrix from its nodes to its elements."""
        found = []
        for line in self.sampled.mesh.lines:
            weights = sparse.coo_array((line.own_weights, (line.owners, line.indices))).toarray()
            found.append(weights / weights.sum(axis=1, keepdims=True))
        return found
