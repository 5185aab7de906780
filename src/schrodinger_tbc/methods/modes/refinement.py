"""From a trial's errors, element by element, to the next resolution."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.discretisation.degrees import MAX_DEGREE
from schrodinger_tbc.methods.discretisation.division import ROUGH_DEGREE, Division
from schrodinger_tbc.methods.discretisation.graded import GradedMesh
from schrodinger_tbc.methods.modes.resolution import Extent, ModeResolution
from schrodinger_tbc.methods.modes.trial import ModeTrial
from schrodinger_tbc.methods.operator.tail_design import MAX_ELEMENTS
from schrodinger_tbc.parameters import GRADING, MAX_GROWTH, REFINEMENT_MARGIN, THINNEST_ELEMENT

DEGREE_GAIN = 8
"""By which one more degree divides an element's error, where the mode is smooth."""
LAYER_GAIN = GRADING ** (-4 / 3)
"""The same for one more layer at a corner, where u ∼ r^{2/3}."""
STEP_ORDER, WALL_ORDER = 3, 2
"""Of the eigenvalue's error in the spacing, at a curved step and at a curved wall."""
HALF_DEGREE = 0.65
"""The share of its degree with which each half of an element does as well as the whole."""
MAX_GAIN = 1e6
"""At once, as the errors of a coarse mesh say little of one that is far finer."""
MAX_BLIND_GAIN = 500
"""The same for all elements together. It adds three to each degree."""
BOUNDARY_SHARE = 1 / 10
"""Of the goal. The checking boundary's larger error must fit into it too."""
FELT_SHARE = 0.1
"""A face counts if its part of the boundary's error is more than this share of what is allowed."""
RATE_MARGIN = 2
"""The boundary covers decays that are so much slower and faster than those that were measured."""


def shared_gains(errors: Real, gain: float) -> Real:
    """For each element, so that their sum falls by `gain`. The largest are cut to one level."""
    if gain <= 1 or not errors.any():
        return np.ones(len(errors))
    ascending = np.sort(errors)
    below = np.cumsum(ascending) - ascending
    levels = (errors.sum() / gain - below) / np.arange(len(errors), 0, -1)
    return np.maximum(errors / levels[np.argmax(levels < ascending)], 1)


class Reductions(NamedTuple):
    """The factors by which the parts of each mode's error are to fall."""

    mesh: Real
    boundary: Real
    quadrature: Real
    everywhere: float = 1.0
    """The factor for every element's error, where nothing shows which of them fall short."""

    @property
    def largest(self) -> float:
        return float(np.max(np.r_[self.mesh, self.boundary, self.quadrature, self.everywhere]))

    def over(self, factor: float) -> "Reductions":
        mesh, boundary, quadrature, everywhere = self
        return Reductions(
            mesh / factor, boundary / factor, quadrature / factor, everywhere / factor
        )


def refined(trial: ModeTrial, reductions: Reductions) -> ModeResolution:
    """The resolution on which a trial's errors should have fallen by so much."""
    resolution, (mesh_gains, boundary_gains, quadrature_gains, more) = trial.resolution, reductions
    aims = np.where(mesh_gains > 1, REFINEMENT_MARGIN * mesh_gains, 1).clip(max=MAX_GAIN)
    gains = np.max(
        [shared_gains(*each) for each in zip(trial.element_errors, aims, strict=True)], axis=0
    )
    more = min(REFINEMENT_MARGIN * more, MAX_BLIND_GAIN) if more > 1 else 1
    overall = max(float(aims.max()), more)
    mesh = refined_mesh(resolution, np.maximum(gains, more).clip(max=MAX_GAIN), overall)
    # The error falls as the samples' power 3/2, and they grow as the level's fourth root falls.
    sampling = (
        max(REFINEMENT_MARGIN * quadrature_gains.max(), 1) ** (8 / 3)
        if quadrature_gains.max() > 1
        else 1
    )
    mesh = replace(mesh, waves=[replace(each, level=each.level / sampling) for each in mesh.waves])
    is_leaky = np.array([mode.is_leaky for mode in trial.modes])
    factors = np.where(boundary_gains > 1, REFINEMENT_MARGIN * boundary_gains, 1).clip(max=MAX_GAIN)
    return replace(
        resolution,
        coarse=mesh,
        first_error=max(resolution.first_error, trial.indicated_errors.max()),
        extent=extent_of(trial) if boundary_gains.max() > 1 else resolution.extent,
        rates=rates_of(trial, boundary_gains),
        reflection=resolution.reflection / factors[~is_leaky].max(initial=1),
        wave_reflection=resolution.wave_reflection / factors[is_leaky].max(initial=1),
    )


def extent_of(trial: ModeTrial) -> Extent:
    """Return that of a trial's modes. A tail may then have twice the elements."""
    resolution, most = trial.resolution, trial.resolution.extent.most_elements
    slowest = trial.bindings.min() ** 0.5 / resolution.survey.k_factor
    slowest = min(slowest, resolution.window.slow_wave)
    return Extent(trial.energies.real.max(), slowest, min(2 * most, MAX_ELEMENTS))


def rates_of(trial: ModeTrial, gains: Real) -> tuple[float, float]:
    """The range so far, widened to hold those of the modes whose boundary falls short."""
    rates = [*trial.resolution.rates]
    for mode, binding, gain in zip(trial.modes, trial.bindings, gains, strict=True):
        terms = abs(mode.boundary_terms)
        if gain > 1 and terms.any() and not mode.is_outside:
            felt = terms > FELT_SHARE * terms.max() / gain
            own = terms[felt] / mode.traces[felt]
            slowest = min(own.min(), binding**0.5) / trial.resolution.survey.k_factor**2
            rates += [slowest / RATE_MARGIN, RATE_MARGIN * own.max()]
    return min(rates), max(rates)


def refined_mesh(resolution: ModeResolution, gains: Real, overall: float) -> GradedMesh:
    """A curved wall's stand-in suits its widest element, so all of those are refined alike."""
    mesh = resolution.coarse
    parts = np.split(gains, np.cumsum([len(each.degrees) for each in mesh.divisions])[:-1])
    divisions = [
        refined_division(division, own, walls * overall, corners, len(mesh.divisions))
        for division, own, walls, corners in zip(
            mesh.divisions, parts, resolution.check.potential.walls, resolution.corners, strict=True
        )
    ]
    return replace(mesh, divisions=divisions)


def refined_division(
    division: Division, gains: Real, wall_gains: Real, corners: Real, dimensions: int
) -> Division:
    edges, degrees, jumps = [division.edges[:1]], list[int](), list[float]()
    rows = zip(
        division.ends.tolist(), division.degrees, division.jumps, gains, wall_gains, strict=True
    )
    for (low, high), degree, jump, gain, wall_gain in rows:
        at_corner = np.isin([low, high], corners)
        shares: Real = np.ones(1)
        if max(gain, wall_gain) <= 1:
            pass
        elif at_corner.any():
            least = THINNEST_ELEMENT * np.ptp(division.edges) / (high - low)
            shares, degree = layered(at_corner, gain, least), degree + (gain > LAYER_GAIN**2)
        elif jump and dimensions > 1:
            growth = wall_gain ** (1 / WALL_ORDER) if wall_gain else gain ** (1 / STEP_ORDER)
            shares, degree = evenly(degree * min(growth, MAX_GROWTH**2), max(ROUGH_DEGREE, degree))
        else:
            shares, degree = raised(degree + math.log(gain, DEGREE_GAIN), MAX_DEGREE[dimensions])
        edges.append(np.r_[low + (high - low) * shares[:-1], high])
        degrees += [degree] * len(shares)
        jumps += [jump] * len(shares)
    return Division(np.concatenate(edges), np.array(degrees), np.array(jumps))


def layered(at_corner: NDArray, gain: float, least: float) -> Real:
    """The new elements' upper ends, over the old one's length. They shrink towards a corner."""
    depths = GRADING ** np.arange(1, math.ceil(math.log(gain, LAYER_GAIN)) + 1) / at_corner.sum()
    depths = depths[depths > least]
    return np.unique(
        np.r_[depths[: len(depths) * at_corner[0]], 1 - depths[: len(depths) * at_corner[1]], 1]
    )


def evenly(points: float, most: int) -> tuple[Real, int]:
    """The same for equal elements that have so many points together, with their degree."""
    count = math.ceil(points / most)
    return np.arange(1, count + 1) / count, math.ceil(points / count)


def raised(degree: float, most: int) -> tuple[Real, int]:
    """The same for as few equal elements as do what one of this degree would."""
    count = 1
    while degree > most:
        count, degree = 2 * count, HALF_DEGREE * degree
    return np.arange(1, count + 1) / count, math.ceil(degree)
