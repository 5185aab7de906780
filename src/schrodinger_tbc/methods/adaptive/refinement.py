"""From a resolution and its errors to the next resolution. Nothing here solves anything."""

import math
from dataclasses import replace

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.adaptive.estimate import Estimate, Part
from schrodinger_tbc.methods.adaptive.resolution import Resolution
from schrodinger_tbc.parameters import (
    BOUNDARY_SHARE,
    CHECK_GAIN,
    LIKENESS,
    MAX_GROWTH,
    REFINEMENT_MARGIN,
    ROUGH_ORDER,
    SMOOTH_RATIO,
    SPACE_SHARE,
)


def refined(
    resolution: Resolution, estimate: Estimate, goal: float, max_points: tuple[int, ...]
) -> Resolution:
    """Mend each part that passes its share of the goal. If none does, it is the same object."""
    if (excess := estimate[Part.SPACE] / (SPACE_SHARE * goal)) > 1:
        gain = REFINEMENT_MARGIN * excess
        points = np.multiply(resolution.points, growth(resolution, estimate, gain))
        if is_step_noise(resolution, estimate):
            points = np.multiply(resolution.points, SMOOTH_RATIO)
            factor = resolution.step_factor / min(gain, MAX_GROWTH**2)
            resolution = replace(resolution, step_factor=factor)
        finer = resolution.with_points(points, max_points)
        if finer.points != resolution.points:
            deeper = min(math.log(gain), math.log(MAX_GROWTH**ROUGH_ORDER) * 2)
            resolution = replace(finer, map_parameter=finer.map_parameter + deeper)
    if (excess := estimate[Part.BOUNDARY] / (BOUNDARY_SHARE * goal)) > 1:
        factor = resolution.reflection_factor / min(REFINEMENT_MARGIN * excess, CHECK_GAIN**4)
        resolution = replace(resolution, reflection_factor=factor)
    return resolution


def is_step_noise(resolution: Resolution, estimate: Estimate) -> bool:
    """Whether a small gap is one of short waves that long steps excite, as they do at a kink.

    More points do not lower the highest modes then.
    """
    assert estimate.tails is not None
    own, finer = estimate.tails.max(axis=1)
    return not resolution.rough_axes and estimate[Part.SPACE] < LIKENESS**2 and finer > own / 2


def growth(resolution: Resolution, estimate: Estimate, gain: float) -> Real:
    """The factor on each axis's points that would divide the error of space by `gain`."""
    assert estimate.tails is not None
    own, finer = estimate.tails + np.finfo(float).tiny
    # The error is shared among the axes as the highest modes are.
    gains = gain * own / own.max()
    # Where the grid resolves the input, the two grids' highest modes show how fast the error falls.
    rates = np.log(own / finer).clip(min=ROUGH_ORDER * math.log(SMOOTH_RATIO)) / (SMOOTH_RATIO - 1)
    factors = np.maximum(1 + np.log(gains) / rates, 1 + 2 / np.array(resolution.points))
    factors[gains < 1] = 1
    # Elsewhere it falls algebraically, and an edge is blurred by the widest spacing of any axis.
    factors[list(resolution.rough_axes)] = gain ** (1 / ROUGH_ORDER)
    return factors.clip(max=MAX_GROWTH)


def next_goal(resolution: Resolution, estimate: Estimate, goal: float) -> float:
    """At a sharp edge one refinement gains little, and the other parts need not run ahead of it."""
    if not resolution.rough_axes:
        return goal
    best = REFINEMENT_MARGIN * estimate[Part.SPACE] / MAX_GROWTH**ROUGH_ORDER
    return max(goal, best / SPACE_SHARE)
