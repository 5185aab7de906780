"""How far the eigenvalues move because V is not on the mesh just as it was given.

A change D of V moves an eigenvalue by ∫Du², times its condition.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.discretisation.graded_sampling import GradedPotential
from schrodinger_tbc.methods.modes.mode import Mode
from schrodinger_tbc.methods.modes.resolution import ModeResolution
from schrodinger_tbc.parameters import SMOOTH_SAFETY
from schrodinger_tbc.problems.edges import INFINITE
from schrodinger_tbc.space.tensor import along_each, norm, root_weights

DEVIATIONS = 4
"""An error over the root sum of squares of its parts, which a symmetric shape has four times."""


def at_nodes(potential: GradedPotential) -> NDArray:
    return np.asarray(potential.static_remainder)[(slice(1, -1),) * len(potential.lines)]


def quadrature_errors(resolution: ModeResolution, modes: Sequence[Mode]) -> Real:
    """At a curved step. Both meshes integrate V times a hat function exactly but for their
    quadratures, so the two differ by those alone. A wall's stand-in errs by far more."""
    own, check = resolution.own.potential, resolution.check.potential
    if not resolution.is_rough or any(each.any() for each in (*own.walls, *check.walls)):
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


def input_errors(resolution: ModeResolution, modes: Sequence[Mode]) -> Real:
    """From samples that another interpolant reads otherwise, and from detail that no mesh holds."""
    mesh, errors = resolution.own.mesh, np.full(len(modes), resolution.lost_lattice)
    if not (potential := mesh.hamiltonian.potential):
        return errors
    if resolution.resampled:
        change = at_nodes(resolution.resampled.potential) - at_nodes(resolution.own.potential)
        errors += [
            m.condition * np.sum(abs(change * m.values**2), where=abs(change) < INFINITE)
            for m in modes
        ]
    if (detail := potential.detail(mesh.hamiltonian.domain)) and detail.sheet_width:
        lengths, weights = mesh.hamiltonian.lengths, root_weights(mesh.lines)
        strength = detail.sheet_width * detail.sheet_height * np.prod(lengths) / min(lengths)
        errors += [m.condition * strength * abs(m.values / weights).max() ** 2 for m in modes]
    # The bound on a sheet's height may be infinite.
    return np.minimum(SMOOTH_SAFETY * errors, resolution.window.wavenumber**2)
