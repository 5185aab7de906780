"""Points at which steps of several variables hide detail that a line could pass by.

A cell is divided as long as its enclosures hold something that its samples do not show.
"""

from itertools import product

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.inputs.enclosures.intervals import Interval
from schrodinger_tbc.inputs.enclosures.watched import (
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
"""Of the box. What shows in a cell larger than VISIBLE is seen by any lattice."""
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
        corners = far_apart(corners[hiding], FOLLOWED)

    found = start + (stop - start) * far_apart(
        (np.vstack(spots[::-1]) - start) / (stop - start), MAX_SPOTS
    )
    rows = np.tile(anchor, (len(found), 1))
    rows[:, variables] = found
    return rows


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
