"""How far the eigenvalues move because V is not on the mesh just as it was given.

A change D of V moves an eigenvalue by ∫Du², times its condition.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.discretisation.graded_sampling import GradedPotential
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.modes.mode import Mode
from schrodinger_tbc.methods.modes.resolution import Matrices, ModeResolution
from schrodinger_tbc.methods.operator.matrix import Operator
from schrodinger_tbc.methods.stationary.indicators import sheet_strength
from schrodinger_tbc.parameters import SMOOTH_SAFETY
from schrodinger_tbc.problems.edges import INFINITE
from schrodinger_tbc.space.tensor import along_each, norm, root_weights

DEVIATIONS = 4
"""An error over the root sum of squares of its parts, which a symmetric shape has four times."""


def at_nodes(potential: GradedPotential) -> NDArray:
    return np.asarray(potential.static_remainder)[(slice(1, -1),) * len(potential.lines)]


def quadrature_errors(resolution: ModeResolution, modes: Sequence[Mode]) -> Real:
    """Return the errors at curved steps. Both meshes integrate V times a hat exactly but for their
    quadratures, so the two differ by those alone. A wall's stand-in errs by far more."""
    own, check = resolution.own.potential, resolution.check.potential
    has_walls = any(each.any() for each in (*own.walls, *check.walls))
    if not (resolution.is_rough and own.hamiltonian.potential) or has_walls:
        return np.zeros(len(modes))
    corners = [each.edges for each in resolution.coarse.divisions]

    def moments(potential: GradedPotential) -> NDArray:
        hats = [
            np.array([np.interp(line.points, x, hat) for hat in np.eye(len(x))]) * line.weights
            for x, line in zip(corners, potential.lines, strict=True)
        ]
        values = at_nodes(potential)
        return along_each(hats, np.where(abs(values) < INFINITE, values, 0))

    gaps, weights = moments(own) - moments(check), root_weights(own.lines)
    matrices = [line.interpolation(x) for line, x in zip(own.lines, corners, strict=True)]
    parts = (gaps * along_each(matrices, mode.values / weights) ** 2 for mode in modes)
    return DEVIATIONS * np.array([m.condition * norm(p) for m, p in zip(modes, parts, strict=True)])


def resampling_change(resampled: Matrices, mode: Mode) -> float:
    """Return the most by which a second interpolant of the samples could move an eigenvalue."""
    own, other = mode.operator, Operator.of(System(resampled.potential, mode.operator.axes))
    change = (other.grid_potential - own.grid_potential)[own.nodes]
    found = float(np.sum(abs(change * mode.values**2), where=abs(change) < INFINITE))
    for index in range(len(own.axes)) if not own.has_laplacian else ():
        matrix = other.kinetic_along(index) - own.kinetic_along(index)
        found += abs(own.padded(mode.pair.left).ravel() @ matrix @ mode.padded.ravel())
    return mode.condition * found


def input_errors(resolution: ModeResolution, modes: Sequence[Mode]) -> Real:
    """Return the errors due to the interpolant of any samples, and to detail that no mesh holds."""
    mesh, errors = resolution.own.mesh, np.full(len(modes), resolution.lost_lattice)
    if resolution.resampled:
        errors += [resampling_change(resolution.resampled, mode) for mode in modes]
    if strength := sheet_strength(mesh):
        weights = root_weights(mesh.lines)
        errors += [m.condition * strength * abs(m.values / weights).max() ** 2 for m in modes]
    # The bound on a sheet's height may be infinite.
    return np.minimum(SMOOTH_SAFETY * errors, resolution.window.wavenumber**2)
