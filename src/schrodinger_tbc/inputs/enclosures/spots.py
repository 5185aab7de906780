"""Points at which steps of several variables hide detail that a line could pass by.

A cell is divided as long as its enclosures hold something that its samples do not show.
"""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.inputs.enclosures.intervals import Interval
from schrodinger_tbc.inputs.enclosures.watched import (
    FLOOR,
    Watched,
    hides,
    largest_finite,
    local_size,
    may_vanish,
)

FIRST_PARTS, PARTS = {2: 23, 3: 11, 4: 7}, {2: 4, 3: 3, 4: 2}
"""By the number of variables: into how many the box is divided along each, and then a cell."""
FOLLOWED = 64
"""Of one step's cells at each level. A thin sheet has far more, and any few of them lead to it."""
VISIBLE, FINEST = 1 / 64, 1e-11
"""Of the box. What is wider than a cell larger than VISIBLE is seen by any lattice."""
LONE_PEAK = 10
"""A sample that is so many times its neighbours, or they so many times it, is on a narrow spot."""
MAX_SPOTS = 16
"""For one step."""


def hidden_spots(watched: Watched, step: int, is_switch: bool, box: Real, anchor: Real) -> Real:
    """Rows of coordinates. Those on which the step does not depend are the anchor's."""
    variables = sorted(watched.expression.variables[step])
    count, (start, stop) = len(variables), box[variables].T
    offsets = np.array([*product((0, 1), repeat=count), [0.5] * count])
    corners, size, largest = np.zeros((1, count)), 1.0, 0.0
    parts, spots = FIRST_PARTS[count], [np.empty((0, count))]
    while len(corners) and size > FINEST:
        parents, size = len(corners), size / parts
        shifts = size * np.indices([parts] * count).reshape(count, -1).T
        corners, parts = (corners[:, None] + shifts).reshape(-1, count), PARTS[count]
        points = start + (stop - start) * (corners[:, None] + size * offsets)
        cells = {v: Interval(points[:, 0, j], points[:, -2, j]) for j, v in enumerate(variables)}
        where = {v: points[..., j] for j, v in enumerate(variables)}

        (enclosure,), (samples,) = watched.enclosures([step], cells), watched.samples([step], where)
        if is_switch:
            hiding = may_vanish(enclosure) & (samples.min(axis=1) * samples.max(axis=1) >= 0)
            # The odd one out lies beyond the switch, or nearest to it.
            score = -samples * np.sign(np.median(samples))
        else:
            largest = max(largest, largest_finite(samples))
            hiding = hides(enclosure, samples, local_size(samples, largest))
            score = abs(samples - np.median(samples))

        # Where no part of a cell hides anything any more, its most telling sample is the spot.
        has_shown = ~hiding.reshape(parents, -1).any(axis=1) | (size <= FINEST)
        best = np.nan_to_num(score, nan=-np.inf).reshape(parents, -1).argmax(axis=1)
        if size < VISIBLE:
            spots.append(points.reshape(parents, -1, count)[np.arange(parents), best][has_shown])
        else:
            # A sample may hit a small spot by luck, which no other lattice would have.
            hits = ~hiding & (np.ptp(samples, axis=1) > 0)
            hits &= may_vanish(enclosure) if is_switch else True
            telling = points[np.arange(len(points)), np.nan_to_num(score).argmax(axis=1)][hits]
            steps = size * np.diag(stop - start)
            spots.append(telling[stands_alone(watched, step, is_switch, telling, steps, largest)])
        corners = far_apart(corners[hiding], FOLLOWED)

    found = start + (stop - start) * far_apart(
        (np.vstack(spots[::-1]) - start) / (stop - start), MAX_SPOTS
    )
    rows = np.tile(anchor, (len(found), 1))
    rows[:, variables] = found
    return rows


def stands_alone(
    watched: Watched, step: int, is_switch: bool, points: Real, steps: Real, largest: float
) -> NDArray:
    """Whether a step's value at each point is unlike those on both sides of it, along some axis."""
    around = points[:, None, None] + np.array([0 * steps, steps, -steps]).swapaxes(0, 1)
    where = dict(zip(sorted(watched.expression.variables[step]), around.T, strict=True))
    ((own, *beside),) = watched.samples([step], where)
    if is_switch:
        return (own * np.array(beside) < 0).all(axis=0).any(axis=0)
    with np.errstate(all="ignore"):
        rises = own - np.array(beside)
        least = np.maximum(abs(np.diff(beside, axis=0)[0]), FLOOR * largest)
        is_peak = (abs(rises) > LONE_PEAK * np.minimum(abs(own), abs(np.array(beside)))).all(axis=0)
        return (is_peak & (rises.prod(axis=0) > least**2)).any(axis=0)


def far_apart(points: Real, most: int) -> Real:
    """At most so many, each the farthest from those before it. So no lone one is left out."""
    if len(points) <= most:
        return points
    chosen = [0]
    distances = abs(points - points[0]).max(axis=1)
    while len(chosen) < most:
        chosen.append(int(distances.argmax()))
        distances = np.minimum(distances, abs(points - points[chosen[-1]]).max(axis=1))
    return points[chosen]
