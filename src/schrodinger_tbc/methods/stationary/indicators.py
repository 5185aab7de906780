"""Where a mesh falls short of a field that was found on a richer one."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.discretisation.graded import GradedMesh
from schrodinger_tbc.methods.discretisation.poles import regular_part
from schrodinger_tbc.space.tensor import along, others


class Indicator:
    """Along one axis. An error in a mode moves its eigenvalue by the error's kinetic energy."""

    def __init__(self, axis: int, coarse_mesh: GradedMesh, fine_mesh: GradedMesh) -> None:
        coarse, fine = coarse_mesh.lines[axis], fine_mesh.lines[axis]
        poles = [pole for pole in fine_mesh.poles if pole.axis == axis]
        self.axis, self.count = axis, len(coarse.pieces)
        self.regular = regular_part(fine, poles, fine.wavenumber)
        """It removes what every mesh holds exactly."""
        self.gradient = fine.gradients @ fine.scaled_restriction
        self.loss = sparse.eye_array(len(fine)) - coarse.transfer(fine) @ fine.transfer(coarse)
        self.owners = np.searchsorted(coarse.edges, fine.edges[fine.owners], "right") - 1
        """For each row of the gradient, its coarse element."""

    def kinetic(self, scaled: NDArray) -> Real:
        """A field's kinetic energy in each coarse element."""
        return self.squared_slopes(along(self.axis, self.regular, scaled))

    def squared_slopes(self, scaled: NDArray) -> Real:
        squares = abs(along(self.axis, self.gradient, scaled)) ** 2
        rows = squares.sum(axis=others(self.axis, scaled.ndim))
        return np.bincount(self.owners, rows, self.count).astype(float)

    def errors(self, scaled: NDArray) -> Real:
        """The kinetic energy in each coarse element of what interpolation on it loses."""
        regular = along(self.axis, self.regular, scaled)
        return self.squared_slopes(along(self.axis, self.loss, regular))


def sheet_strength(mesh: GradedMesh) -> float:
    """Return a bound on ∫|V| over the detail that is too thin for any mesh."""
    box, line = mesh.hamiltonian, mesh.lines[0]
    if not (box.potential and (detail := box.potential.detail(box.domain)) and detail.sheet_width):
        return 0.0
    area = np.prod(box.lengths) / min(box.lengths) * line.measure(line.points).max()
    return float(detail.sheet_width * detail.sheet_height * area)
