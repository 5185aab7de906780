"""A first resolution for modes. It sees all of V's detail, and its modes show what it lacks."""

import math
from dataclasses import replace

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.discretisation.degrees import Waves
from schrodinger_tbc.methods.discretisation.division import Division
from schrodinger_tbc.methods.discretisation.graded import GradedMesh
from schrodinger_tbc.methods.modes.contract import NAMED_SHARE, ModeRequest
from schrodinger_tbc.methods.modes.resolution import Extent, ModeResolution
from schrodinger_tbc.methods.modes.window import StateDensity, Window
from schrodinger_tbc.methods.operator.matrix import DIRECT_ACCURACY
from schrodinger_tbc.problems.analysis.outside import outside_values
from schrodinger_tbc.problems.analysis.survey import Survey
from schrodinger_tbc.problems.hamiltonian import Hamiltonian

FIRST_GOAL = {1: 1e-6, 2: 3e-3, 3: 2e-2}
"""The L² error that a first mesh is made for, by the number of axes."""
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
HIGH_CORNER = 5
"""A wall's rate of decay over the wavenumber, from which its corner needs layers of elements."""
GOAL_STEP, COARSEST_GOAL = 10, 0.1
"""A mesh with too many points is planned for so many times the error, until it is even anyway."""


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


def waves_along(
    states: StateDensity, window: Window, axis: int, goal: float, shift: float
) -> Waves:
    """The usual wave and ever longer ones. Each goes as far as V allows half its wavenumber."""
    top, k, _ = window
    longest = min(2 * np.pi / states.hamiltonian.lengths[axis], k)
    wavenumbers = np.geomspace(k, longest, math.ceil(math.log2(k / longest)) + 1)[::-1]
    regions = np.array([states.region_below(top - q**2 / 4, axis) for q in wavenumbers])
    reach = regions + np.outer(1 / wavenumbers, [-1, 1])
    reach[0], density = (-np.inf, np.inf), 1 / np.ptp(reach[-1])
    averaging = goal / shift * (states.survey.lattice_wavenumber(axis, density, 1 / shift, 1) > k)
    amplitudes = np.ones(len(wavenumbers))
    wavenumbers, height = wavenumbers + states.survey.k_increase, top - k**2 - states.least_further
    return Waves(wavenumbers, amplitudes, height, goal, 1 / k, density, reach, averaging)


def corners(survey: Survey, k: float) -> list[Real]:
    """Return for each axis the corners of walls that are high for a wavenumber, and the poles."""
    places = [each.places[each.corners > (HIGH_CORNER * k) ** 2] for each in survey.outline]
    for axis, place, _ in survey.potential.poles if survey.potential else ():
        places[axis] = np.r_[places[axis], place]
    if survey.potential and survey.hamiltonian.radius and survey.potential.has_steep_axis:
        places[0] = np.r_[places[0], 0]
    return places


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


def fitting_mesh(survey: Survey, waves: list[Waves], most: tuple[int, ...]) -> GradedMesh:
    """Return the mesh for the waves, or the best whose richer mesh keeps to so many points."""
    while True:
        mesh = GradedMesh.of(survey, survey.outline, waves, most)
        if (np.array(mesh.enriched().points) <= most).all():
            return mesh
        if waves[0].goal > COARSEST_GOAL:
            pairs = zip(survey.hamiltonian.domain, most, strict=True)
            return replace(mesh, divisions=[even_division(*pair) for pair in pairs])
        waves = [replace(each, goal=GOAL_STEP * each.goal) for each in waves]


def even_division(interval: tuple[float, float], most: int) -> Division:
    """Divide an axis that has too few points to follow V's detail. Each degree will rise by 1."""
    count = (most - 1) // 3
    return Division(
        np.linspace(*interval, count + 1), np.full(count, 2), np.full(count, np.finfo(float).tiny)
    )
