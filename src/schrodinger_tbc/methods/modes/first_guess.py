"""A first resolution for modes. It sees all of V's detail, and its modes show what it lacks."""

from dataclasses import replace

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.modes.contract import NAMED_SHARE, ModeRequest
from schrodinger_tbc.methods.modes.resolution import Extent, ModeResolution
from schrodinger_tbc.methods.operator.matrix import DIRECT_ACCURACY
from schrodinger_tbc.methods.stationary.first_mesh import (
    FIRST_GOAL,
    corners,
    fitting_mesh,
    waves_along,
)
from schrodinger_tbc.methods.stationary.window import StateDensity, Window
from schrodinger_tbc.problems.analysis.outside import outside_values
from schrodinger_tbc.problems.hamiltonian import Hamiltonian

RESONANCE_REDUCTION = 3
"""How much better it is among resonances, as what a mesh scatters can hide a broad one."""
FIRST_REFLECTION = {1: 1e-6, 2: 1e-3, 3: 1e-2}
WAVE_REFLECTION = {1: 1e-14, 2: 1e-6, 3: 1e-3}
"""Among resonances. It pushes the continuum down, which would otherwise hide the broad ones."""
FIRST_TAIL_ELEMENTS = {1: 16, 2: 6}
FASTEST_RATE = 2
"""Of decay outside the box, over the usual wavenumber."""
ITERATIVE_ACCURACIES = 1e-11, 1e-5
"""The range of eigenvectors' accuracy in 3D, where each digit costs iterations."""
SOLVER_SHARE = 1 / 100
"""The eigensolver may err by this share of the tolerance, so that it does not blur the estimate."""


def first_guess(
    states: StateDensity, window: Window, request: ModeRequest, loosening: float = 1
) -> ModeResolution:
    """`loosening` is a factor on the error that its mesh is made for, unless V has a lattice."""
    survey = states.survey
    dimensions, k = survey.hamiltonian.dimensions, window.wavenumber
    goal = FIRST_GOAL[dimensions] / (1 if request.near is None else RESONANCE_REDUCTION)
    shift = request.tolerance * k**2
    waves = [waves_along(states, window, axis, goal, shift) for axis in range(dimensions)]
    if not (has_lattice := any(each.averaging for each in waves)):
        waves = [replace(each, goal=loosening * goal) for each in waves]
    mesh = fitting_mesh(survey, waves, request.points)
    looseness = mesh.waves[0].goal / goal
    finest = request.tolerance * (NAMED_SHARE if request.named else 1) * SOLVER_SHARE
    highest = window.top if request.near is None else request.near.real
    slow = window.slow_wave / survey.k_factor
    return ModeResolution(
        survey,
        mesh,
        corners(survey, k),
        kinks(survey.hamiltonian, k) * (not request.is_level),
        window,
        (slow, FASTEST_RATE * k),
        FIRST_REFLECTION[dimensions],
        WAVE_REFLECTION[dimensions],
        float(np.clip(finest, *ITERATIVE_ACCURACIES)) if dimensions == 3 else DIRECT_ACCURACY,
        shift * (looseness - 1) * has_lattice,
        Extent(highest, slow, FIRST_TAIL_ELEMENTS[min(dimensions, 2)]),
    )


def kinks(hamiltonian: Hamiltonian, k: float) -> Real:
    """Return how strongly the levelling of V reflects a wave at each side.

    That is by |ΔV|/4k, for V's change within 1/k outside.
    """
    found = np.zeros((hamiltonian.dimensions, 2))
    for axis, side in hamiltonian.open_sides if hamiltonian.potential else ():
        values = outside_values(hamiltonian, axis, side, np.array([0, 1 / k]))
        if values is not None:
            change = abs(np.nan_to_num(values[1] - values[0])).max()
            found[axis, side] = min(change / 4, k**2) / k
    return found.ravel()
