"""The eigenpairs of a symmetric matrix in a disc, by Arnoldi's method on its resolvent.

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


class Eigenpair(NamedTuple):
    energy: complex
    vector: NDArray
    """Its norm is 1."""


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
        """It returns the radius about the shift within which nothing is left to find."""
        resolvent = self.operator.resolvent(shift)
        self.factorisations += 1
        while True:
            new, radius = self.one_pass(self.deflated(resolvent), shift, reach)
            self.found += new
            nearest = min((abs(pair.energy - shift) for pair in new), default=np.inf)
            if nearest >= (radius := min(radius, reach([]))):
                return radius

    def deflated(self, resolvent: Resolvent) -> Resolvent:
        """A symmetric matrix has the projector Y(YᵀY)⁻¹Yᵀ on any of its eigenvectors Y."""
        if not self.found:
            return resolvent
        rows = np.array([pair.vector for pair in self.found])
        duals = np.linalg.solve(rows @ rows.T, rows)

        def projected(vector: NDArray) -> NDArray:
            return vector - (duals @ vector) @ rows

        return lambda vector: projected(resolvent(projected(vector)))

    def one_pass(
        self, resolvent: Resolvent, shift: complex, reach: Reach
    ) -> tuple[list[Eigenpair], float]:
        """The new modes, and the radius within which every eigenvalue has shown at least once."""
        size, is_real = len(self.operator.potential), self.operator.is_real
        if len(self.found) == size:
            return [], np.inf
        start = resolvent(self.random.normal(size=size).astype(float if is_real else complex))
        arnoldi, count = Arnoldi(resolvent, start, self.vectors), FIRST_VECTORS
        while True:
            arnoldi.extend(min(count, self.vectors))
            pairs, radius = self.converged(arnoldi, shift)
            new = list(filter(self.is_mode, pairs))
            is_spent = arnoldi.is_exhausted or arnoldi.count == self.vectors
            if is_spent or radius >= reach([pair.energy for pair in new]):
                self.solves += arnoldi.count + 1
                return new, radius
            count = round(GROWTH * count)

    def converged(self, arnoldi: Arnoldi, shift: complex) -> tuple[list[Eigenpair], float]:
        """The Ritz pairs that have, and the distance of the nearest that has not."""
        m = arnoldi.count
        small = arnoldi.hessenberg[:m, :m]
        values, vectors = np.linalg.eigh(small) if self.operator.is_real else np.linalg.eig(small)
        sizes, residuals = abs(values), abs(arnoldi.hessenberg[m, m - 1] * vectors[-1])
        is_done = (residuals <= self.operator.accuracy * sizes) & (
            DYNAMIC_RANGE * sizes > sizes.max()
        )
        hidden = (sizes + residuals)[~is_done].max(initial=0) * (1 + (EMERGENCE / m) ** 2)
        ritz = vectors[:, is_done].T @ arnoldi.basis[:m]
        shift = shift.real if self.operator.is_real else shift
        pairs = [Eigenpair(shift + 1 / v, y) for v, y in zip(values[is_done], ritz, strict=True)]
        return pairs, 1 / hidden if hidden else np.inf
