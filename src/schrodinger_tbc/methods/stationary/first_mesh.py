"""A first mesh for a window of energies. It sees all of V's detail."""

import math
from dataclasses import replace

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.discretisation.degrees import Waves
from schrodinger_tbc.methods.discretisation.division import Division
from schrodinger_tbc.methods.discretisation.graded import GradedMesh
from schrodinger_tbc.methods.stationary.window import StateDensity, Window
from schrodinger_tbc.problems.analysis.survey import Survey

FIRST_GOAL = {1: 1e-6, 2: 3e-3, 3: 2e-2}
"""The L² error that a first mesh is made for, by the number of axes."""
HIGH_CORNER = 5
"""A wall's rate of decay over the wavenumber, from which its corner needs layers of elements."""
GOAL_STEP, COARSEST_GOAL = 10, 0.1
"""A mesh with too many points is planned for so many times the error, until it is even anyway."""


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
