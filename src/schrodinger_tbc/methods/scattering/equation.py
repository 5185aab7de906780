"""The linear system (H − E − i Σ Bᴴ diag(k) B) y = source, whole and on a small basis.

B reads the amplitudes of a lead's modes, and the sum is over the leads that walls close. Beyond any
other open side H has pseudo-points.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from schrodinger_tbc.arrays import Complex, Matrix, Real
from schrodinger_tbc.methods.discretisation.graded_sampling import GradedPotential
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.operator.axis import SparseAxis, sparse_axes
from schrodinger_tbc.methods.operator.exterior import Exterior
from schrodinger_tbc.methods.operator.matrix import Operator
from schrodinger_tbc.methods.operator.superlu import factorised
from schrodinger_tbc.methods.scattering.leads import Lead, RoundLead, Scales
from schrodinger_tbc.problems.edges import HARD_WALL
from schrodinger_tbc.space.tensor import outer, root_weights

PROBE_WAVES = 32
"""Enough that hardly any state of the box is orthogonal to their sum."""


class Equation:
    """Beside the sources that it is given, it always solves for a *probe*.

    That is a fixed random source throughout the box. It excites a narrow resonance that the
    incoming waves hardly reach, and so shows that an energy lies near one.
    """

    def __init__(self, sampled: GradedPotential, exterior: Exterior, scales: Scales) -> None:
        self.sampled, self.mesh, self.scales = sampled, sampled.mesh, scales
        box = sampled.hamiltonian
        axes = sparse_axes(self.mesh, [exterior] * box.dimensions, {})
        whole = Operator.of(System(sampled, axes))
        self.leads = [
            RoundLead(whole, side, scales, box.radius)
            if box.radius and side[0] == 0
            else Lead(whole, side, scales)
            for side in box.open_sides
        ]
        self.exact = [lead for lead in self.leads if lead.is_closed]
        self.operator = self.without_exteriors(whole) if self.exact else whole

    def without_exteriors(self, whole: Operator) -> Operator:
        """Return the operator that ends at the exact leads, and at any wall that begins there."""
        ended = [lead.side for lead in self.exact]
        axes = [
            SparseAxis(
                a.line, a.ends, [None if (n, s) in ended else a.exteriors.get(s) for s in (0, 1)]
            )
            for n, a in enumerate(whole.axes)
        ]
        coefficients = Operator.of(System(self.sampled, axes)).coefficients
        diagonal = np.array(coefficients.diagonal)
        for lead in self.exact:
            is_wall = np.ones(diagonal.size, bool)
            is_wall[self.places(lead, axes)] = False
            end = np.moveaxis(diagonal, lead.side[0], 0)[-lead.side[1], ...]
            end[is_wall.reshape(diagonal.shape).take(-lead.side[1], lead.side[0])] = HARD_WALL
        return Operator(axes, coefficients._replace(diagonal=diagonal))

    @staticmethod
    def places(lead: Lead, axes: Sequence[SparseAxis]) -> NDArray:
        """Return where the unknowns of a lead's face meet the box, on the flattened grid."""
        (index, side), entries = lead.side, lead.face.entries
        places = [entries - a.nodes.start + axes[1 - index].nodes.start for a in lead.face.axes]
        places.insert(index, np.full(len(entries), axes[index].end_nodes[side]))
        return np.ravel_multi_index(places, [axis.size for axis in axes])

    @cached_property
    def traces(self) -> dict[Lead, Matrix]:
        """The matrices that read the field on each lead's face."""
        operator = self.operator
        embedding = sparse.eye_array(operator.is_unknown.size, format="csr")[:, operator.entries]
        return {
            lead: operator.axes[lead.side[0]].line.trace(lead.side[1])
            * embedding[self.places(lead, operator.axes)]
            for lead in self.leads
        }

    @cached_property
    def matrix(self) -> Matrix:
        return (self.operator.kinetic + sparse.diags_array(self.operator.potential)).tocsr()

    def unknowns(self, scaled: NDArray) -> NDArray:
        """Return scaled values at the nodes as a vector, which is zero outside the box."""
        padded = np.zeros(self.operator.is_unknown.shape, scaled.dtype)
        padded[self.operator.nodes] = scaled
        return padded.ravel()[self.operator.entries]

    def at_nodes(self, vectors: Complex) -> Complex:
        """Return some columns as scaled values on (column, x1, …)."""
        padded = np.zeros((self.operator.is_unknown.size, vectors.shape[1]), complex)
        padded[self.operator.entries] = vectors
        return padded.T.reshape(-1, *self.operator.is_unknown.shape)[:, *self.operator.nodes]

    @cached_property
    def probe(self) -> Real:
        lines, random = self.mesh.lines, np.random.default_rng(0)
        draws = random.normal(size=(PROBE_WAVES, len(lines), 2))
        k = (self.scales.kinetic / len(lines)) ** 0.5
        waves = (
            outer(
                np.exp(1j * (k * a * n.points + np.pi * b))
                for n, (a, b) in zip(lines, draw, strict=True)
            )
            for draw in draws
        )
        return self.unknowns(root_weights(lines) * np.real(sum(waves)))

    @cached_property
    def measures(self) -> Real:
        """Weights on |y|²: for the norm in the box, for H's rounding, and for each lead's face."""
        rounding = np.finfo(float).eps * abs(self.matrix).sum(axis=1)
        faces = (self.traces[lead].power(2).T @ lead.face.is_node for lead in self.leads)
        return np.array([self.operator.is_node, rounding, *faces])

    def solved(self, energy: float, sources: Complex) -> Complex:
        """Return the solutions for some columns, and then for the probe."""
        columns = np.c_[sources, self.probe] + 0j
        if not any(lead.heights.size for lead in self.exact):
            return np.transpose([*map(self.operator.resolvent(energy, True), columns.T)])
        matrix = self.matrix - (energy + 0j) * sparse.eye_array(len(columns))
        for lead in self.exact:
            right, left, (k,), *_ = lead.waves(np.array([energy]))
            matrix -= (
                self.traces[lead].T @ sparse.csr_array(1j * right * k @ left) @ self.traces[lead]
            )
        return factorised(matrix)(columns)


class Sizes(NamedTuple):
    """For each energy. All but the first are the largest for any source."""

    probe: Real
    """The norm in the box of the probe's solution."""
    rounding: Real
    """ε Σ|H_jk||y_j|², by which rounding may change y*Hy."""
    traces: Real
    """∫|u|² over each open side."""


class Projection:
    """The equation by Galerkin's method, on the orthonormal columns of a basis."""

    def __init__(self, equation: Equation, basis: NDArray) -> None:
        self.equation, self.basis, adjoint = equation, basis, basis.conj().T
        self.matrix, self.probe = adjoint @ (equation.matrix @ basis), adjoint @ equation.probe
        self.traces = {lead: matrix @ basis for lead, matrix in equation.traces.items()}
        pairs = ((weights, np.flatnonzero(weights)) for weights in equation.measures)
        self.measures = np.array([adjoint[:, j] * w[j] @ basis[j] for w, j in pairs])

    def solved(self, energies: Real, sources: Complex) -> tuple[Complex, Sizes]:
        """The sources and their solutions are on (energy, vector of the basis, source)."""
        count = len(self.probe)
        factors = [np.c_[np.ones(len(energies)), -energies]]
        terms = [np.array([self.matrix, np.eye(count)])]
        for lead in self.equation.exact:
            (right, left, k, *_), trace = lead.waves(energies), self.traces[lead]
            courses, weights = low_rank(k)
            factors.append(-1j * courses)
            terms.append(trace.conj().T @ right * weights[:, None] @ (left @ trace))
        matrices = np.tensordot(np.hstack(factors), np.concatenate(terms), 1)
        probes = np.broadcast_to(self.probe[:, None], (len(energies), count, 1))
        found = np.linalg.solve(matrices, np.dstack([sources, probes]))
        sizes = np.array(
            [np.vecdot(found.mT, np.tensordot(found, x, (1, 1))).real for x in self.measures]
        )
        largest = sizes[1:, :, :-1].max(axis=2)
        return found[..., :-1], Sizes(sizes[0, :, -1] ** 0.5, largest[0], largest[1:].T)


def low_rank(k: Complex) -> tuple[Complex, Complex]:
    """Return two factors of k(energy, mode). Most modes change smoothly, so they are narrow."""
    sizes = abs(k).max(axis=0) + np.finfo(float).tiny
    courses, values, weights = np.linalg.svd(k / sizes, full_matrices=False)
    is_kept = values > np.finfo(float).eps * values[:1]
    return courses[:, is_kept] * values[is_kept], weights[is_kept] * sizes
