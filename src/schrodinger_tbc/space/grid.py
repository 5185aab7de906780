"""The modal basis, in which the mass matrix is the identity and the stiffness is diagonal.

Modes are even or odd about an axis's midpoint, so a field splits into four blocks that the
free equation never mixes.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.arrays import RealMatrix, aligned, join, padded, split
from schrodinger_tbc.compiled.jit import inline, kernel
from schrodinger_tbc.space import legendre
from schrodinger_tbc.space.line import Domain, Interval, spread

PARITIES = tuple(product((0, 1), repeat=2))
CHUNK = 64
"""Rows that are folded and transformed while they are in cache."""


@dataclass(frozen=True, eq=False)
class Modes:
    """One axis's modes of one parity."""

    stiffness: Real
    """λ, the eigenvalues of −d²/dx²."""
    trace: Real
    """e, √2 times the values at the upper end, so that the two ends together give EᵀE = e eᵀ."""
    synthesis: Real
    """Coefficients → values at the upper half of the LGL points."""
    analysis: Real
    """Values folded onto the upper half → coefficients of their interpolant."""

    def __len__(self) -> int:
        return len(self.trace)


Block = tuple[Modes, Modes]


class Axis:
    def __init__(self, interval: Interval, count: int, multiple: int) -> None:
        half = (interval[1] - interval[0]) / 2
        reference = legendre.lgl_points(count)
        weights, synthesis, analysis = legendre.interpolation(reference)
        self.points, self.weights = spread(reference, interval), half * weights
        derivative = legendre.derivative(count) / half
        upper = count // 2
        if count % 2:
            analysis[:, upper] /= 2  # Folding counts the middle point twice.

        def modes(parity: int) -> Modes:
            # The stiffness is DᵀD. An SVD of D keeps small λ accurate, as eigh(DᵀD) would not.
            _, wavenumbers, basis = np.linalg.svd(derivative[:, parity::2], full_matrices=False)
            values = basis @ synthesis[upper:, parity::2].T / np.sqrt(half)
            coefficients = analysis[parity::2, upper:].T @ basis.T * np.sqrt(half)
            arrays = wavenumbers**2, np.sqrt(2) * values[:, -1], values.T, coefficients
            stiffness, trace, values, coefficients = (padded(a, multiple) for a in arrays)
            return Modes(stiffness, trace, values.T, coefficients)

        self.modes = modes(0), modes(1)

    def to_modes(self, values: Real) -> list[Real]:
        """The even and the odd coefficients of the interpolant, along the last dimension."""
        rows = np.ascontiguousarray(values).reshape(-1, len(self.points))
        parts = [aligned(len(rows), len(modes)) for modes in self.modes]
        analyse(rows, self.modes[0].analysis, self.modes[1].analysis, *parts)
        return [part.reshape(*values.shape[:-1], -1) for part in parts]

    def to_points(self, even: Real, odd: Real) -> Real:
        """The inverse of `to_modes`."""
        even = transform(even, self.modes[0].synthesis)
        odd = transform(odd, self.modes[1].synthesis)
        left = (even - odd)[..., ::-1][..., : len(self.points) // 2]
        return np.concatenate([left, even + odd], axis=-1)


@inline
def fold(values: RealMatrix) -> Real:
    """Each row's upper half, plus and minus its mirrored lower half."""
    rows, count = values.shape
    halves = np.empty((2, rows, (count + 1) // 2))
    for i in range(rows):
        right, left = values[i, count // 2 :], values[i, : (count + 1) // 2]
        for j in range(len(right)):
            mirrored = left[np.uint64(len(left) - 1 - j)]  # Unsigned, to skip the wrap-around test.
            halves[0, i, j], halves[1, i, j] = right[j] + mirrored, right[j] - mirrored
    return halves


@kernel
def analyse(
    values: RealMatrix, to_even: RealMatrix, to_odd: RealMatrix, even: RealMatrix, odd: RealMatrix
) -> None:
    for first in range(0, len(values), CHUNK):
        part = slice(first, first + CHUNK)
        halves = fold(values[part])
        np.dot(halves[0], to_even, even[part])
        np.dot(halves[1], to_odd, odd[part])


def transform(vectors: Real, matrix: Real) -> Real:
    """vectors @ matrix, as one matrix product rather than a stack of small ones."""
    result = aligned(*vectors.shape[:-1], matrix.shape[1])
    np.matmul(vectors.reshape(-1, len(matrix)), matrix, out=result.reshape(-1, matrix.shape[1]))
    return result


class Grid:
    """With `multiple`, null modes (λ = 0, e = 0) fill each parity up, as the kernels need."""

    def __init__(self, domain: Domain, points: tuple[int, ...], multiple: int = 1) -> None:
        first = Axis(domain[0], points[0], multiple)
        square = domain[0] == domain[1] and points[0] == points[1]
        second = first if square else Axis(domain[1], points[1], multiple)
        self.axes = first, second
        self.points = first.points, second.points
        self.blocks: list[Block] = [(first.modes[p], second.modes[q]) for p, q in PARITIES]

    def to_modes(self, values: Complex) -> list[Complex]:
        """The four blocks of coefficients of the interpolant of values at the LGL points."""
        first, second = self.axes
        halves = first.to_modes(split(values.T))
        return [join(block) for half in halves for block in second.to_modes(half.T)]

    def to_points(self, blocks: list[Complex]) -> Complex:
        """The inverse of `to_modes`."""
        first, second = self.axes
        even, odd = (second.to_points(*map(split, pair)).T for pair in (blocks[:2], blocks[2:]))
        return join(first.to_points(even, odd)).T
