"""A first resolution for modes. It sees all of V's detail, and its modes show what it lacks."""

import math
from dataclasses import replace

import numpy as np

from schrodinger_tbc.methods.discretisation.degrees import Waves
from schrodinger_tbc.methods.discretisation.division import Division
from schrodinger_tbc.methods.discretisation.graded import GradedMesh
from schrodinger_tbc.methods.modes.contract import NAMED_SHARE, ModeRequest
from schrodinger_tbc.methods.modes.resolution import ModeResolution
from schrodinger_tbc.methods.modes.window import Survey, Window
from schrodinger_tbc.methods.operator.matrix import DIRECT_ACCURACY

FIRST_LEVEL = {1: 1e-6, 2: 3e-3, 3: 2e-2}
"""The L² error that a first mesh is made for, by the number of axes."""
RESONANCE_GAIN = 3
"""How much better it is among resonances, as what a mesh scatters can hide a broad one."""
FIRST_REFLECTION = {1: 1e-6, 2: 1e-3, 3: 1e-2}
WAVE_REFLECTION = {1: 1e-14, 2: 1e-6, 3: 1e-3}
"""Among resonances. It pushes the continuum down, which would otherwise hide the broad ones."""
FASTEST_RATE = 2
"""Of decay outside the box, over the usual wavenumber."""
ITERATIVE_ACCURACIES = 1e-11, 1e-5
"""The range of eigenvectors' accuracy in 3D, where each digit costs iterations."""
SOLVER_SHARE = 1 / 100
"""The eigensolver may err by this share of the tolerance, so that it does not blur the estimate."""
LEVEL_STEP, COARSEST_LEVEL = 10, 0.1
"""A mesh with too many points is planned for so many times the error, until it is even anyway."""


def first_guess(
    survey: Survey, window: Window, request: ModeRequest, loosening: float = 1
) -> ModeResolution:
    """`loosening` is a factor on the error that its mesh is made for, unless V has a lattice."""
    dimensions, k = survey.hamiltonian.dimensions, window.wavenumber
    level = FIRST_LEVEL[dimensions] / (1 if request.near is None else RESONANCE_GAIN)
    shift = request.tolerance * k**2
    waves = [waves_along(survey, window, axis, level, shift) for axis in range(dimensions)]
    if not (has_lattice := any(each.averaging for each in waves)):
        waves = [replace(each, level=loosening * level) for each in waves]
    mesh = fitting_mesh(survey, waves, request.points)
    looseness = mesh.waves[0].level / level
    finest = request.tolerance * (NAMED_SHARE if request.named else 1) * SOLVER_SHARE
    return ModeResolution(
        mesh,
        survey.corners(k),
        survey.kinks(k) * (not request.is_level),
        window,
        (window.slow_wave, FASTEST_RATE * k),
        FIRST_REFLECTION[dimensions],
        WAVE_REFLECTION[dimensions],
        float(np.clip(finest, *ITERATIVE_ACCURACIES)) if dimensions == 3 else DIRECT_ACCURACY,
        shift * (looseness - 1) * has_lattice,
    )


def waves_along(survey: Survey, window: Window, axis: int, level: float, shift: float) -> Waves:
    """The usual wave and ever longer ones. Each goes as far as V allows half its wavenumber."""
    top, k, _ = window
    longest = min(2 * np.pi / survey.hamiltonian.lengths[axis], k)
    wavenumbers = np.geomspace(k, longest, math.ceil(math.log2(k / longest)) + 1)[::-1]
    regions = np.array([survey.region_below(top - q**2 / 4, axis) for q in wavenumbers])
    reach = regions + np.outer(1 / wavenumbers, [-1, 1])
    reach[0], density = (-np.inf, np.inf), 1 / np.ptp(reach[-1])
    averaging = level / shift * survey.has_lattice(axis, k, density, shift)
    amplitudes = np.ones(len(wavenumbers))
    return Waves(wavenumbers, amplitudes, top - k**2, level, 1 / k, density, reach, averaging)


def fitting_mesh(survey: Survey, waves: list[Waves], most: tuple[int, ...]) -> GradedMesh:
    """For the waves' level, or for the best at which the richer mesh keeps to so many points."""
    while True:
        mesh = GradedMesh.of(survey.hamiltonian, survey.potential, survey.outline, waves, most)
        if (np.array(mesh.enriched().points) <= most).all():
            return mesh
        if waves[0].level > COARSEST_LEVEL:
            pairs = zip(survey.hamiltonian.domain, most, strict=True)
            return replace(mesh, divisions=[even_division(*pair) for pair in pairs])
        waves = [replace(each, level=LEVEL_STEP * each.level) for each in waves]


def even_division(interval: tuple[float, float], most: int) -> Division:
    """For too few points to follow V's detail, which is then rough. Each degree will rise by 1."""
    count = (most - 1) // 3
    return Division(
        np.linspace(*interval, count + 1), np.full(count, 2), np.full(count, np.finfo(float).tiny)
    )
