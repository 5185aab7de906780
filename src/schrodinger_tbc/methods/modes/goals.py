"""By how much a trial's errors must fall: for its eigenvalues, their widths and its fields."""

from collections.abc import Callable

import numpy as np

from schrodinger_tbc.methods.modes.contract import NAMED_SHARE
from schrodinger_tbc.methods.modes.refinement import BOUNDARY_SHARE, Reductions
from schrodinger_tbc.methods.modes.trial import ModeTrial
from schrodinger_tbc.methods.stationary.refinement import UNEXPLAINED
from schrodinger_tbc.parameters import REFINEMENT_MARGIN

WIDTH_TOLERANCE = 1e-2
"""Of Im E, whatever the tolerance of E is."""
FAR_OFF = 2
"""An error that is so many times too large needs no check to call for a refinement."""
FIELD_FLOOR = 100
"""Times the rounding in a field, the least error that is aimed at."""

Wanted = Callable[[ModeTrial], Reductions]


def required_reductions(trial: ModeTrial) -> Reductions:
    """For the eigenvalues, and for the fields if they have a tolerance of their own.

    The checking mesh is not solved if the errors are far too large without it.
    """
    goals = np.maximum(trial.goals, REFINEMENT_MARGIN * trial.irreducible)
    room, ones = (1 - BOUNDARY_SHARE) * goals - trial.irreducible, np.ones(len(goals))
    boundary = trial.boundary_errors / np.maximum(BOUNDARY_SHARE * goals, trial.rounding)
    found = Reductions(trial.indicated_errors / room, boundary, ones)
    if (trial.indicated_errors + trial.boundary_errors > room).any() and found.largest > FAR_OFF:
        return found
    if (trial.mesh_errors + trial.quadrature_errors > room).any():
        mesh = trial.mesh_errors / np.maximum(room - trial.quadrature_errors, room / 2)
        may_sample_more = trial.resolution.own.potential.may_sample_more
        quadrature = 2 * trial.quadrature_errors / room * may_sample_more
        # The gap may be the checking boundary's, or that of an element whose indicator is blind.
        blind = np.where(trial.mesh_errors > UNEXPLAINED * trial.indicated_errors, mesh, 1)
        found = Reductions(mesh, np.maximum(blind, boundary), quadrature, float(blind.max()))
    if trial.request.named:
        mesh, boundary, _, _ = field_reductions(trial, NAMED_SHARE * trial.request.tolerance)
        mesh, boundary = np.maximum(found.mesh, mesh), np.maximum(found.boundary, boundary)
        found = found._replace(mesh=mesh, boundary=boundary)
    return found


def width_reductions(trial: ModeTrial) -> Reductions:
    """A narrow width arises where the mode is faint, so the elements' own errors do not show it."""
    noise = np.array([mode.width.noise for mode in trial.modes])
    goals = np.maximum(WIDTH_TOLERANCE * abs(trial.energies.imag), REFINEMENT_MARGIN * noise)
    goals = np.where(trial.has_sure_loss, np.maximum(goals, trial.resampling_imag_errors), np.inf)
    goals[trial.request.count :], ones = np.inf, np.ones(len(goals))
    if np.isinf(goals).all():
        return Reductions(ones, ones, ones)
    with np.errstate(over="ignore"):
        boundary = np.minimum(2 * trial.boundary_imag_errors / goals, 1 / np.finfo(float).eps)
        mesh = np.minimum(2 * trial.mesh_imag_errors / goals, 1 / np.finfo(float).eps)
    return Reductions(ones, boundary, ones, float(mesh.max()))


def optional_field_reductions(trial: ModeTrial) -> Reductions:
    return field_reductions(trial, trial.request.tolerance)


def field_reductions(trial: ModeTrial, tolerance: float) -> Reductions:
    """The mesh's reduction is that of an energy, which goes as the square of a field's error."""
    resolution = trial.resolution
    spacings = np.minimum(trial.bindings, resolution.window.wavenumber**2 / len(trial.modes))
    rounding = np.maximum(trial.rounding / spacings, resolution.accuracy)
    goals = np.maximum(np.maximum(FIELD_FLOOR * rounding, 2 * trial.field_noise), tolerance)
    excess = trial.field_errors / goals
    boundary = np.where(excess > 1, trial.boundary_errors / spacings / goals / BOUNDARY_SHARE, 1)
    # Modes that are mixed up part only once their energies' errors are below their splitting.
    floor = FIELD_FLOOR * trial.irreducible
    mesh = np.where(trial.is_mixed_up, trial.mesh_errors / floor, excess**2)
    boundary = np.where(trial.is_mixed_up, trial.boundary_errors / floor, boundary)
    return Reductions(mesh, boundary, np.ones(len(mesh)))
