"""The eigenpairs of a matrix in a disc, by Arnoldi's method on its resolvent.

One start vector shows each eigenvalue once, however many eigenvectors it has. So what has been
found is deflated, and the method starts again until it finds nothing new.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Resolvent
from schrodinger_tbc.methods.modes.frozen import FrozenOperator
from schrodinger_tbc.methods.operator.matrix import Operator
from schrodinger_tbc.methods.propagators.arnoldi import Arnoldi

FIRST_VECTORS, GROWTH = 10, 1.3
"""The Ritz values are looked at with so many vectors, and then with ever more."""
EMERGENCE = 3.5
"""After m steps, an eigenvalue that stands out by (this/m)² has grown by e^{2 · this} against the
rest, which is more than a random start can have hidden it."""
DYNAMIC_RANGE = 1e4
"""Of the Ritz values that one pass keeps. Smaller ones carry the rounding of the largest."""
SAME_RITZ_VALUE = 1e-6
"""The relative gap within which a matrix and its transpose have found the same eigenvalue."""


class Eigenpair(NamedTuple):
    energy: complex
    vector: NDArray
    left: NDArray
    """The eigenvector of the transposed matrix. Both have the norm 1."""


Test = Callable[[Eigenpair], bool]
Reach = Callable[[Sequence[complex]], float]
"""The radius that must be searched, given the eigenvalues that have newly been found."""


class Finder:
    """It keeps the eigenpairs that pass its test, and never finds one twice."""

    def __init__(self, operator: Operator | FrozenOperator, is_mode: Test, vectors: int) -> None:
        """`vectors` is the most that one pass may take."""
        self.operator, self.is_mode = operator, is_mode
        self.vectors = min(vectors, len(operator.potential))
        self.found: list[Eigenpair] = []
        self.random = np.random.default_rng(0)
        self.factorisations = self.solves = 0

    def search(self, shift: complex, reach: Reach) -> float:
        """Return the radius about the shift within which nothing is left to find.

        Only a matrix that is neither symmetric nor Hermitian needs a search for its left vectors.
        """
        operator = self.operator
        both = (
            [operator]
            if operator.is_symmetric or operator.is_hermitian
            else [operator, operator.transposed]
        )
        resolvents = [each.resolvent(shift) for each in both]
        self.factorisations += len(resolvents)
        while True:
            vectors = [np.array([pair[side] for pair in self.found]) for side in (1, 2)]
            pairs = zip(resolvents, vectors, vectors[::-1], strict=False)
            new, radius = self.one_pass([deflated(*each) for each in pairs], shift, reach)
            self.found += new
            nearest = min((abs(pair.energy - shift) for pair in new), default=np.inf)
            if nearest >= (radius := min(radius, reach([]))):
                return radius

    def one_pass(
        self, resolvents: list[Resolvent], shift: complex, reach: Reach
    ) -> tuple[list[Eigenpair], float]:
        """Return the new modes, and the radius within which every eigenvalue has shown."""
        size, is_real = len(self.operator.potential), self.operator.is_real
        if len(self.found) == size:
            return [], np.inf
        start = self.random.normal(size=size).astype(float if is_real else complex)
        bases = [Arnoldi(each, each(start), self.vectors) for each in resolvents]
        count = FIRST_VECTORS
        while True:
            for basis in bases:
                basis.extend(min(count, self.vectors))
            pairs, radius = self.converged(bases, shift)
            new = list(filter(self.is_mode, pairs))
            is_spent = bases[0].is_exhausted or bases[0].count == self.vectors
            if is_spent or radius >= reach([pair.energy for pair in new]):
                self.solves += sum(basis.count + 1 for basis in bases)
                return new, radius
            count = round(GROWTH * count)

    def converged(self, bases: list[Arnoldi], shift: complex) -> tuple[list[Eigenpair], float]:
        """Return the converged Ritz pairs, and the distance of the nearest other one."""
        (values, vectors, hidden), *transposed = map(self.ritz_pairs, bases)
        lefts = vectors if self.operator.is_symmetric else vectors.conj()
        for others, found, _ in transposed:
            gaps = np.c_[abs(others / values[:, None] - 1), np.full(len(values), SAME_RITZ_VALUE)]
            is_matched = (nearest := gaps.argmin(axis=1)) < len(others)
            hidden = max(hidden, abs(values[~is_matched]).max(initial=0) * (1 + SAME_RITZ_VALUE))
            values = values[is_matched]
            vectors = vectors[is_matched]
            lefts = found[nearest[is_matched]]
        energies = shift + 1 / values
        energies = energies.real if self.operator.is_hermitian else energies
        return list(map(Eigenpair, energies, vectors, lefts)), 1 / hidden if hidden else np.inf

    def ritz_pairs(self, arnoldi: Arnoldi) -> tuple[NDArray, NDArray, float]:
        """Return the resolvent's converged values and vectors, and a bound on all its others."""
        m = arnoldi.count
        small = arnoldi.hessenberg[:m, :m]
        values, vectors = np.linalg.eigh(small) if self.operator.is_real else np.linalg.eig(small)
        sizes, residuals = abs(values), abs(arnoldi.hessenberg[m, m - 1] * vectors[-1])
        is_done = residuals <= self.operator.accuracy * sizes
        is_done &= DYNAMIC_RANGE * sizes > sizes.max()
        hidden = (sizes + residuals)[~is_done].max(initial=0) * (1 + (EMERGENCE / m) ** 2)
        return values[is_done], vectors[:, is_done].T @ arnoldi.basis[:m], hidden


def deflated(resolvent: Resolvent, rows: NDArray, lefts: NDArray) -> Resolvent:
    """Return it without some eigenvectors Y, by the projector Y(LᵀY)⁻¹Lᵀ with their left ones L."""
    if not len(rows):
        return resolvent
    duals = np.linalg.solve(lefts @ rows.T, lefts)

    def projected(vector: NDArray) -> NDArray:
        return vector - (duals @ vector) @ rows

    return lambda vector: projected(resolvent(projected(vector)))
