"""From the errors in a mesh's elements to a finer mesh."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.discretisation.degrees import MAX_DEGREE
from schrodinger_tbc.methods.discretisation.division import ROUGH_DEGREE, Division
from schrodinger_tbc.methods.discretisation.graded import GradedMesh
from schrodinger_tbc.methods.discretisation.graded_sampling import GradedPotential
from schrodinger_tbc.parameters import GRADING, MAX_GROWTH, REFINEMENT_MARGIN, THINNEST_ELEMENT

DEGREE_REDUCTION = 8
"""By which one more degree divides an element's error, where the field is smooth."""
LAYER_REDUCTION = GRADING ** (-4 / 3)
"""The same for one more layer at a corner, where u ∼ r^{2/3}."""
STEP_ORDER, WALL_ORDER = 3, 2
"""Of an energy's error in the spacing, at a curved step and at a curved wall."""
HALF_DEGREE = 0.65
"""The share of its degree with which each half of an element does as well as the whole."""
MAX_REDUCTION = 1e6
"""At once, as the errors of a coarse mesh say little of one that is far finer."""
MAX_BLIND_REDUCTION = 500
"""The same for all elements together. It adds three to each degree."""
UNEXPLAINED = 10
"""A gap to the check that is so many times the elements' own errors has another source."""
CHECK_REFLECTION = 4
"""How many times more the checking boundary reflects."""
PATIENCE = 3
"""So many refinements must lower the error, or a search gives up."""


def shared_reductions(errors: Real, reduction: float) -> Real:
    """Return divisors of errors that divide their sum by `reduction`. The largest fall most."""
    if reduction <= 1 or not errors.any():
        return np.ones(len(errors))
    ascending = np.sort(errors)
    below = np.cumsum(ascending) - ascending
    levels = (errors.sum() / reduction - below) / np.arange(len(errors), 0, -1)
    return np.maximum(errors / levels[np.argmax(levels < ascending)], 1)


def with_margin(needed: Any) -> Real:
    """Return the reductions to aim for, which are 1 where none is needed."""
    return np.where(needed > 1, np.minimum(REFINEMENT_MARGIN * needed, MAX_REDUCTION), 1)


def refined_mesh(
    sampled: GradedPotential, corners: list[Real], reductions: Real, overall: float
) -> GradedMesh:
    """Return the potential's mesh, refined to divide each element's error by its reduction.

    A curved wall's stand-in suits its widest element, so all of those get the `overall` one.
    """
    mesh = sampled.mesh
    parts = np.split(reductions, np.cumsum([len(each.degrees) for each in mesh.divisions])[:-1])
    divisions = [
        refined_division(division, own, walls * overall, places, len(mesh.divisions))
        for division, own, walls, places in zip(
            mesh.divisions, parts, sampled.walls, corners, strict=True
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
            shares = layered(at_corner, reduction, least)
            degree = degree + (reduction > LAYER_REDUCTION**2)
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
