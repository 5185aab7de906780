"""How a potential changes in time: where steps must end, and how long they may be."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.parameters import TIME_SAMPLES
from schrodinger_tbc.problems.analysis.features import features
from schrodinger_tbc.problems.function import Detail, SpatialFunction
from schrodinger_tbc.space.line import Domain, midpoints

FRAME_SAMPLES = {1: 256, 2: 24, 3: 10}
"""On an axis of the lattice on which V is followed in time."""
GUIDED_FRAMES = 257
"""Four to each of the cells that need no narrower panel."""
MAX_SWITCHES, MAX_PANELS = 1024, 128
"""With more panels than this, V is fast throughout, and even steps suit it."""


class History(NamedTuple):
    switches: Real = np.empty(0)
    """The times at which steps must end: V's breaks, and the ends of its narrow panels."""
    time_scale: float = math.inf
    """The time in which it could cross its range, between switches."""
    telling_times: tuple[float, ...] = (0.0,)
    """Those at which to look at it closely."""
    only_switches: bool = True
    """Whether it is static between its switches."""
    breaks: Real = np.empty(0)
    """Those of the switches at which it may jump."""


def history_of(
    potential: SpatialFunction, domain: Domain, duration: float, detail: Detail | None
) -> History:
    count = FRAME_SAMPLES[len(domain)]
    axes = [midpoints(count, ends) for ends in domain]
    if detail:
        pieces = (each.middles(ends, count) for each, ends in zip(detail.axes, domain, strict=True))
        has_edges = (each.edges.size for each in detail.axes)
        axes = [
            np.union1d(x, y) if more else x
            for x, y, more in zip(axes, pieces, has_edges, strict=True)
        ]

    def frames(times: Real) -> NDArray:
        return potential.at_times(axes, times).reshape(len(times), -1)

    times = np.linspace(0, duration, GUIDED_FRAMES if detail else TIME_SAMPLES)
    film, fastest = frames(times), math.inf
    changes = abs(np.diff(film, axis=0)).max(axis=1)
    if not detail:
        # Only a change that stands out from its neighbours can be a switch.
        neighbours = np.minimum(np.r_[changes[1:], np.inf], np.r_[np.inf, changes[:-1]])
        switches = np.empty(0)
        if abrupt := int(np.count_nonzero(changes > 4 * neighbours)):
            places, jumps = features(frames, times, film, min(16 * abrupt, MAX_SWITCHES))
            switches = places[jumps]
    elif len(detail.time.panels) <= MAX_PANELS:
        switches = detail.time.edges
    else:
        switches, fastest = detail.time.breaks, float(np.diff(detail.time.panels).min()) / 2

    for side in ("left", "right"):  # A switch may fall on a frame.
        changes[np.searchsorted(times, switches, side).clip(1, len(changes)) - 1] = 0
    departures = abs(film - film[0]).max(axis=1)
    scale = max(departures.max() / changes.max(), 1) * times[1] if changes.any() else math.inf

    telling = {0.0, *midpoints(3, (0, duration)).tolist(), float(times[departures.argmax()])}
    if detail and detail.time.edges.size:
        # Of V's short phases, those in which it differs most from just before, in range and shape.
        phases = detail.time.middles((0, duration), MAX_SWITCHES)
        steps = np.diff(frames(np.r_[0, phases]), axis=0)
        for score in (abs(steps).max(axis=1), abs(steps - steps[:, :1]).max(axis=1)):
            telling |= set(phases[np.argsort(-score)[:2]].tolist())
    ends = np.unique(np.r_[0, switches, duration])
    early, late = (frames(ends[:-1] + share * np.diff(ends)) for share in (0.3, 0.6))
    only_switches = not (
        changes.any() or (early != late).any() or (detail and len(detail.time.panels))
    )
    scale, breaks = float(min(scale, fastest)), detail.time.breaks if detail else switches
    return History(switches, scale, tuple(sorted(telling)), only_switches, breaks)
