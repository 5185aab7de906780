"""From a resolution and its errors to the next resolution. Nothing here solves anything."""

from dataclasses import replace

from schrodinger_tbc.methods.adaptive.estimate import Estimate, Part
from schrodinger_tbc.methods.adaptive.resolution import Resolution
from schrodinger_tbc.parameters import (
    BOUNDARY_SHARE,
    MAX_GROWTH,
    REFINEMENT_MARGIN,
    ROUGH_ORDER,
    SPACE_SHARE,
)

MOST_REDUCTION = 1e4
"""One refinement divides the reflection by no more than this, as a large error is a rough one."""


def refined(resolution: Resolution, estimate: Estimate, goal: float) -> Resolution:
    """Mend each part that passes its share of the goal. If none does, it is the same object."""
    # A trial's error in time passes its share only by dropping what the mesh has trapped.
    trapped = max(estimate[Part.TIME] - (1 - SPACE_SHARE - BOUNDARY_SHARE) * goal, 0)
    if (excess := (estimate[Part.SPACE] + trapped) / (SPACE_SHARE * goal)) > 1:
        resolution = resolution.refined(estimate, REFINEMENT_MARGIN * excess)
        if trapped:
            resolution = replace(resolution, step_factor=resolution.step_factor / REFINEMENT_MARGIN)
    if (excess := estimate[Part.BOUNDARY] / (BOUNDARY_SHARE * goal)) > 1:
        factor = resolution.reflection_factor / min(REFINEMENT_MARGIN * excess, MOST_REDUCTION)
        resolution = replace(resolution, reflection_factor=factor)
    return resolution


def next_goal(resolution: Resolution, estimate: Estimate, goal: float) -> float:
    """At a sharp edge one refinement gains little, and the other parts need not run ahead of it."""
    if not resolution.rough_axes:
        return goal
    best = REFINEMENT_MARGIN * estimate[Part.SPACE] / MAX_GROWTH**ROUGH_ORDER
    return max(goal, best / SPACE_SHARE)
