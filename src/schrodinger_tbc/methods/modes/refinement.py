"""From a trial's errors, element by element, to the next resolution."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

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

DEGREE_REDUCTION = 8
"""By which one more degree divides an element's error, where the mode is smooth."""
LAYER_REDUCTION = GRADING ** (-4 / 3)
"""The same for one more layer at a corner, where u ∼ r^{2/3}."""
STEP_ORDER, WALL_ORDER = 3, 2
"""Of the eigenvalue's error in the spacing, at a curved step and at a curved wall."""
HALF_DEGREE = 0.65
"""The share of its degree with which each half of an element does as well as the whole."""
MAX_REDUCTION = 1e6
"""At once, as the errors of a coarse mesh say little of one that is far finer."""
MAX_BLIND_REDUCTION = 500
"""The same for all elements together. It adds three to each degree."""
BOUNDARY_SHARE = 1 / 10
"""Of the goal. The checking boundary's larger error must fit into it too."""
FELT_SHARE = 0.1
"""A face counts if its part of the boundary's error is more than this share of what is allowed."""
RATE_MARGIN = 2
"""The boundary covers decays that are so much slower and faster than those that were measured."""


def shared_reductions(errors: Real, reduction: float) -> Real:
    """Return divisors of errors that divide their sum by `reduction`. The largest fall most."""
    if reduction <= 1 or not errors.any():
        return np.ones(len(errors))
    ascending = np.sort(errors)
    below = np.cumsum(ascending) - ascending
    levels = (errors.sum() / reduction - below) / np.arange(len(errors), 0, -1)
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


def with_margin(needed: Any) -> Real:
    """Return the reductions to aim for, which are 1 where none is needed."""
    return np.where(needed > 1, np.minimum(REFINEMENT_MARGIN * needed, MAX_REDUCTION), 1)


def refined(trial: ModeTrial, reductions: Reductions) -> ModeResolution:
    """The resolution on which a trial's errors should have fallen by so much."""
    resolution = trial.resolution
    aims, factors, quadrature, everywhere = map(with_margin, reductions)
    pairs = zip(trial.element_errors, aims, strict=True)
    by_element = np.max([shared_reductions(*pair) for pair in pairs], axis=0)
    everywhere = everywhere.clip(max=MAX_BLIND_REDUCTION)
    overall = float(max(aims.max(), everywhere))
    mesh = refined_mesh(resolution, by_element.clip(everywhere, MAX_REDUCTION), overall)
    # The error falls as the samples' power 3/2, and they grow as the goal's fourth root falls.
    sampling = quadrature.max() ** (8 / 3)
    mesh = replace(mesh, waves=[replace(each, goal=each.goal / sampling) for each in mesh.waves])
    is_leaky = np.array([mode.is_leaky for mode in trial.modes])
    return replace(
        resolution,
        coarse=mesh,
        first_error=max(resolution.first_error, trial.indicated_errors.max()),
        extent=extent_of(trial) if factors.max() > 1 else resolution.extent,
        rates=rates_of(trial, reductions.boundary),
        reflection=resolution.reflection / factors[~is_leaky].max(initial=1),
        wave_reflection=resolution.wave_reflection / factors[is_leaky].max(initial=1),
    )


def extent_of(trial: ModeTrial) -> Extent:
    """Return that of a trial's modes. A tail may then have twice the elements."""
    resolution, most = trial.resolution, trial.resolution.extent.most_elements
    slowest = trial.bindings.min() ** 0.5 / resolution.survey.k_factor
    slowest = min(slowest, resolution.window.slow_wave)
    return Extent(trial.energies.real.max(), slowest, min(2 * most, MAX_ELEMENTS))


def rates_of(trial: ModeTrial, reductions: Real) -> tuple[float, float]:
    """The range so far, widened to hold those of the modes whose boundary falls short."""
    rates = [*trial.resolution.rates]
    for mode, binding, reduction in zip(trial.modes, trial.bindings, reductions, strict=True):
        terms = abs(mode.boundary_terms)
        if reduction > 1 and terms.any() and not mode.is_outside:
            felt = terms > FELT_SHARE * terms.max() / reduction
            own = terms[felt] / mode.traces[felt]
            slowest = min(own.min(), binding**0.5) / trial.resolution.survey.k_factor**2
            rates += [slowest / RATE_MARGIN, RATE_MARGIN * own.max()]
    return min(rates), max(rates)


def refined_mesh(resolution: ModeResolution, reductions: Real, overall: float) -> GradedMesh:
    """A curved wall's stand-in suits its widest element, so all of those are refined alike."""
    mesh = resolution.coarse
    parts = np.split(reductions, np.cumsum([len(each.degrees) for each in mesh.divisions])[:-1])
    divisions = [
        refined_division(division, own, walls * overall, corners, len(mesh.divisions))
        for division, own, walls, corners in zip(
            mesh.divisions, parts, resolution.check.potential.walls, resolution.corners, strict=True
        )
    ]
    return replace(mesh, divisions=divisions)


def refined_division(
    division: Division, reductions: Real, wall_reductions: Real, corners: Real, dimensions: int
) -> Division:
    edges, degrees, jumps = [division.edges[:1]], list[int](), list[float]()
    rows = zip(
        division.ends.tolist(),
        division.degrees,
        division.jumps,
        reductions,
        wall_reductions,
        strict=True,
    )
    for (low, high), degree, jump, reduction, wall_reduction in rows:
        at_corner = np.isin([low, high], corners)
        shares: Real = np.ones(1)
        if max(reduction, wall_reduction) <= 1:
            pass
        elif at_corner.any():
            least = THINNEST_ELEMENT * np.ptp(division.edges) / (high - low)
            shares, degree = (
                layered(at_corner, reduction, least),
                degree + (reduction > LAYER_REDUCTION**2),
            )
        elif jump and dimensions > 1:
            growth = (
                wall_reduction ** (1 / WALL_ORDER)
                if wall_reduction
                else reduction ** (1 / STEP_ORDER)
            )
            shares, degree = evenly(degree * min(growth, MAX_GROWTH**2), max(ROUGH_DEGREE, degree))
        else:
            shares, degree = raised(
                degree + math.log(reduction, DEGREE_REDUCTION), MAX_DEGREE[dimensions]
            )
        edges.append(np.r_[low + (high - low) * shares[:-1], high])
        degrees += [degree] * len(shares)
        jumps += [jump] * len(shares)
    return Division(np.concatenate(edges), np.array(degrees), np.array(jumps))


def layered(at_corner: NDArray, reduction: float, least: float) -> Real:
    """The new elements' upper ends, over the old one's length. They shrink towards a corner."""
    depths = (
        GRADING ** np.arange(1, math.ceil(math.log(reduction, LAYER_REDUCTION)) + 1)
        / at_corner.sum()
    )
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
