"""An axis as a small matrix L, where y' = L y.

The state y is √w u at the nodes, with K pseudo-points beyond each open end.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.boundary.approximant import OMEGA, Approximant
from schrodinger_tbc.methods.discretisation.generator import Generator
from schrodinger_tbc.problems.edges import INFINITE, OPEN, WALL, Ends
from schrodinger_tbc.space.line import Line
from schrodinger_tbc.space.tensor import norm


class PaddedAxis:
    def __init__(self, line: Line, ends: Ends, counts: tuple[int, int]) -> None:
        """`counts` has the pseudo-points beyond each end, of which a closed end gets none."""
        lower, upper = (count * (end == OPEN) for count, end in zip(counts, ends, strict=True))
        self.line, self.ends, self.order = line, ends, max(counts)
        self.size = lower + len(line) + upper
        self.nodes = slice(lower, lower + len(line))
        self.end_nodes = lower, lower + len(line) - 1
        self.pseudo_points = np.arange(lower), self.size - 1 - np.arange(upper)
        self.padding = np.r_[[0] * lower, 1 : len(line) + 1, [len(line) + 1] * upper].astype(int)
        """Each entry's place in values that are framed as [lower end, nodes…, upper end]."""

    @property
    def walls(self) -> list[int]:
        return [node for end, node in zip(self.ends, self.end_nodes, strict=True) if end == WALL]

    @property
    def is_mirrored(self) -> bool:
        return self.ends[0] == self.ends[1] and self.size % 2 == 0 and self.line.is_mirrored

    @property
    def probes(self) -> NDArray:
        """The rows that give T and F, on (end, T or F, entry). A layer that absorbs has none."""
        return np.zeros((2, 2, self.size))


class DenseAxis(PaddedAxis, ABC):
    @abstractmethod
    def free_generator(self) -> Complex: ...

    def generator(self, potential: NDArray | float = 0.0) -> Generator:
        """Return L with a potential along this axis. A wall's node is cut loose, and stays zero."""
        matrix = self.free_generator()
        matrix[np.diag_indices(self.size)] -= 1j * potential
        walls = [*self.walls, *np.flatnonzero(np.real(potential) > INFINITE)]
        matrix[walls] = matrix[:, walls] = 0
        lopsided = np.abs(potential - np.flip(potential)).max() > 1e-14 * np.abs(potential).max()
        return Generator(matrix, self.is_mirrored and not lopsided)


class TransparentAxis(DenseAxis):
    """Its pseudo-points are ψ_k = √b_k φ_k. With T the value at an end and ω = e^{iπ/4},

    ∂_n u = −ω̄ F,    F = b₀T − Σ b_k φ_k,    φ_k' = −η_k² φ_k + T.
    """

    def __init__(self, line: Line, ends: Ends, approximant: Approximant) -> None:
        super().__init__(line, ends, (approximant.order,) * 2)
        self.approximant = approximant

    @cached_property
    def probes(self) -> Real:
        """The rows that give T and F, on (end, T or F, entry). They are zero at a closed end."""
        rows = np.zeros((2, 2, self.size))
        for side, (trace, force) in enumerate(rows):
            if self.ends[side] == OPEN:
                trace[self.end_nodes[side]] = self.line.trace(side)
                force[:] = self.approximant.constant * trace
                force[self.pseudo_points[side]] = -np.sqrt(self.approximant.residues)
        return rows

    def free_generator(self) -> Complex:
        matrix = np.zeros((self.size, self.size), complex)
        matrix[self.nodes, self.nodes] = -1j * self.line.stiffness
        for side, (trace, force) in enumerate(self.probes):
            if self.ends[side] == OPEN:
                pseudo, end = self.pseudo_points[side], self.end_nodes[side]
                matrix[end] -= OMEGA * trace[end] * force
                matrix[pseudo, end] = np.sqrt(self.approximant.residues) * trace[end]
                matrix[pseudo, pseudo] = -self.approximant.poles
        return matrix


def side_norms(axes: Sequence[PaddedAxis], values: Complex) -> Real:
    """The L² norm of scaled values over each open side."""
    return np.array(
        [
            norm(values.take([-side], index)) * axis.line.trace(side) * (end == OPEN)
            for index, axis in enumerate(axes)
            for side, end in enumerate(axis.ends)
        ]
    )
