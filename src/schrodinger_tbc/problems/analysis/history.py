"""How a potential changes in time: where steps must end, and how long they may be."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.parameters import TIME_SAMPLES
from schrodinger_tbc.problems.analysis.features import features
from schrodinger_tbc.problems.analysis.products import Products
from schrodinger_tbc.problems.edges import INFINITE
from schrodinger_tbc.problems.function import Detail, SpatialFunction
from schrodinger_tbc.space.line import Domain, midpoints

FRAME_SAMPLES = {1: 256, 2: 24, 3: 10}
"""On an axis of the lattice on which V is followed in time."""
FINE_SAMPLES, CLOSE_PHASES = {1: 2**14, 2: 256, 3: 40}, 4
"""On an axis of a second lattice, on which V is compared within so many of its longest phases."""
SHIFT, INSTANT = 1e-4, 1e-12
"""Of the lattice's least spacing and of the run: how far aside a switch is looked at again."""
PANEL_FRAMES = 5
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
    finest: float = math.inf
    """If only samples have searched it, the length of the shortest detail that they met."""
    largest_change: float = 0.0
    """From one frame to the next, between switches. Where an edge moves, that is its height."""
    walls_switch: bool = False
    """Whether its hard walls differ from one time to another."""
    products: Products | None = None
    effects: Real = np.empty(0)
    """For each switch, the phase that a step could miss if it went past it."""

    @property
    def may_move(self) -> bool:
        """Whether its shape changes smoothly, and not only the sizes of a few fixed shapes."""
        return not (self.only_switches or self.products)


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
            switches = true_switches(potential, axes, places[jumps], duration)
    elif len(detail.time.panels) <= MAX_PANELS:
        switches = detail.time.edges
    else:
        switches, fastest = detail.time.cuts, float(np.diff(detail.time.panels).min()) / 2

    for side in ("left", "right"):  # A switch may fall on a frame.
        changes[np.searchsorted(times, switches, side).clip(1, len(changes)) - 1] = 0
    departures = abs(film - film[0]).max(axis=1)
    scale = max(departures.max() / changes.max(), 1) * times[1] if changes.any() else math.inf

    telling = {0.0, *midpoints(3, (0, duration)).tolist(), float(times[departures.argmax()])}
    if detail and detail.time.edges.size:
        # Of V's short phases, those in which it differs most from just before, in range and shape.
        phases = detail.time.middles((0, duration), MAX_SWITCHES)
        times, film = np.r_[times, phases], np.vstack([film, in_phases := frames(phases)])
        steps = np.diff(in_phases, axis=0, prepend=film[:1])
        for score in (abs(steps).max(axis=1), abs(steps - steps[:, :1]).max(axis=1)):
            telling |= set(phases[np.argsort(-score)[:2]].tolist())
    ends = np.unique(np.r_[0, switches, duration])
    only_switches = not (changes.any() or (detail and len(detail.time.panels)))
    only_switches = only_switches and is_still(potential, axes, ends[:-1], ends[1:])
    if only_switches:  # An edge may yet move between the points of that lattice.
        longest = np.argsort(np.diff(ends))[-CLOSE_PHASES:]
        fine = [midpoints(FINE_SAMPLES[len(domain)], each) for each in domain]
        only_switches = is_still(potential, fine, ends[longest], ends[longest + 1])
    walls_switch = bool(np.ptp(1 * (film.real > INFINITE), axis=0).any())
    breaks = detail.time.breaks if detail else switches
    effects = np.full(len(switches), np.inf)
    if len(breaks) < len(switches):
        effects = np.where(np.isin(switches, breaks), np.inf, panel_effects(frames, ends, switches))
    return History(
        switches,
        float(min(scale, fastest)),
        tuple(sorted(telling)),
        only_switches,
        breaks,
        math.inf if detail else float(scale),
        float(changes.max()),
        walls_switch,
        None if walls_switch else Products.of(potential, axes, times, film),
        effects,
    )


def panel_effects(frames: Callable[[Real], NDArray], ends: Real, switches: Real) -> Real:
    """Return for each switch how far V's integral is from its chord's, in the phases beside it."""
    shares, widths = midpoints(PANEL_FRAMES, (0, 1)), np.diff(ends)
    values = np.array([frames(ends[:-1] + share * widths) for share in shares])
    effects = np.pad(widths * abs(np.diff(values, 2, axis=0)).max(axis=(0, 2)) * PANEL_FRAMES**2, 1)
    places = np.searchsorted(ends, switches)
    # The effect of a long phase is one that the steps see for themselves.
    return np.where(
        np.pad(widths, 1)[places] < np.pad(widths, 1)[places + 1],
        effects[places],
        effects[places + 1],
    )


def true_switches(
    potential: SpatialFunction, axes: list[Real], jumps: Real, duration: float
) -> Real:
    """Return the jumps in time that a shifted lattice has too. The others are edges that pass."""
    if not jumps.size:
        return jumps
    shifted = [x + SHIFT * np.diff(x).min() / (1 + axis) for axis, x in enumerate(axes)]
    own, other = (
        abs(
            potential.at_times(lattice, jumps + INSTANT * duration)
            - potential.at_times(lattice, jumps - INSTANT * duration)
        )
        .reshape(len(jumps), -1)
        .max(axis=1)
        for lattice in (axes, shifted)
    )
    return jumps[other > own / 2]


def is_still(potential: SpatialFunction, axes: list[Real], starts: Real, ends: Real) -> bool:
    """Return whether V is the same early and late in each of some phases."""
    early, late = (potential.at_times(axes, starts + x * (ends - starts)) for x in (0.05, 0.9))
    return bool((early == late).all())
