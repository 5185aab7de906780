"""Where a mesh falls short of a mode that was found on a richer one."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.space.elements import Elements, block_diagonal
from schrodinger_tbc.space.tensor import along, others


class Indicator:
    """Along one axis. An error in a mode moves its eigenvalue by the error's kinetic energy."""

    def __init__(self, axis: int, coarse: Elements, fine: Elements) -> None:
        self.axis, self.count = axis, len(coarse.pieces)
        gradients = block_diagonal([piece.gradient for piece in fine.pieces])
        self.gradient = gradients @ fine.scaled_restriction
        self.loss = sparse.eye_array(len(fine)) - coarse.transfer(fine) @ fine.transfer(coarse)
        self.owners = np.searchsorted(coarse.edges, fine.edges[fine.owners], "right") - 1
        """For each row of the gradient, its coarse element."""

    def kinetic(self, scaled: NDArray) -> Real:
        """In each coarse element."""
        squares = abs(along(self.axis, self.gradient, scaled)) ** 2
        rows = squares.sum(axis=others(self.axis, scaled.ndim))
        return np.bincount(self.owners, rows, self.count).astype(float)

    def errors(self, scaled: NDArray) -> Real:
        """The same, for what interpolation on the coarse mesh loses."""
        return self.kinetic(along(self.axis, self.loss, scaled))
