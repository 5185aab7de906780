"""The waves that a graded mesh has to carry, from the analysis of a problem."""

import math

import numpy as np

from schrodinger_tbc.methods.discretisation.degrees import Waves
from schrodinger_tbc.problems.analysis.escape import transient_filter
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.terms.term import Structure

DECAY_WAVENUMBER = 1.5
"""A bound field's decay needs the points of a wave with so many times its rate."""


def waves_of(analysis: Analysis, goal: float, widening: float) -> list[Waves]:
    """A wave for each factor e in the norm of the spectrum's tail."""
    problem, spectra = analysis.problem, analysis.driven_spectra
    amplitudes = np.exp(-np.arange(math.ceil(-math.log(goal)) + 1.0))
    own = np.array([[s.bandwidth(a / math.e) for a in amplitudes] for s in spectra])
    if band := transient_filter(analysis):
        own = np.minimum(own, band.cutoff + band.width)
    # A potential that couples the axes can turn a wave, as far as its height allows.
    turning, survey = 0.0 if analysis.is_separable else analysis.strength, analysis.survey
    turning = np.inf if Structure.SPARSE in survey.structure else turning
    speeds = np.sqrt(own.max(axis=0) ** 2 + sum(sorted(s.median**2 for s in spectra)[:-1]))
    dwelling = problem.t_max * bool(
        analysis.binding or (analysis.potential and analysis.potential.history.may_move)
    )
    found = []
    for axis, length in enumerate(problem.lengths):
        k = widening * np.minimum(np.sqrt(own[axis] ** 2 + turning), speeds)
        k = np.maximum(k + survey.momentum(axis), DECAY_WAVENUMBER * analysis.binding**0.5)
        k = np.sqrt(survey.wavenumbers(k) ** 2 + analysis.focusing)
        travel = 2 * survey.k_factor * problem.t_max * np.sqrt(k**2 + analysis.k2_increase)
        travel += survey.excursion(axis)
        start = analysis.initial.support(axis, goal / 10)
        margin = (
            np.inf
            if problem.is_periodic(axis)
            else travel + 4 * survey.k_factor * problem.t_max**0.5
        )
        reach = start + np.multiply.outer(margin * np.ones(len(k)), [-1, 1])
        distance = min(float(travel[0]), length if problem.is_open else np.inf)
        density = analysis.densest(axis)
        averaging = problem.t_max * has_lattice(analysis, axis, float(k[-1]), goal)
        height = analysis.heights[0]
        found.append(
            Waves(k, amplitudes, height, goal, distance, density, reach, averaging, dwelling)
        )
    return found


def has_lattice(analysis: Analysis, axis: int, k: float, goal: float) -> bool:
    """Whether V has detail far beyond k that matters, and that no gap between meshes would show."""
    if not analysis.potential_is_rough(axis, k):
        return False
    density, t_max = analysis.densest(axis), analysis.problem.t_max
    return analysis.survey.lattice_wavenumber(axis, density, t_max, goal) > k
