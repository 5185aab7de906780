"""The modes that a request asks for, on one mesh."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from schrodinger_tbc.methods.modes import bound
from schrodinger_tbc.methods.modes.contract import ModeRequest
from schrodinger_tbc.methods.modes.covering import Covering, Region, Sheet, outside_squares
from schrodinger_tbc.methods.modes.eigenpairs import Eigenpair, Finder
from schrodinger_tbc.methods.modes.mode import Mode
from schrodinger_tbc.methods.modes.resolution import Matrices
from schrodinger_tbc.methods.operator.matrix import Operator

TWINS = 30
"""Modes within so many times their error may be degenerate ones, or be in the wrong order."""
CONTINUUM_VECTORS = {1: 120, 2: 20, 3: 0}
"""More for a pass among resonances, as it finds the continuum too. In a plane, more discs pay."""
WIDEST_ABSORBED = 2
"""Re E over −Im E, both from the threshold. Such a state falls to a fifth in each wavelength."""
AIMED = 1 / 10
"""Of −Im E. A target that is so near an eigenvalue is meant for it."""

Judge = Callable[[Mode, list[complex]], bool]
"""Whether to take a mode, given the thresholds."""


@dataclass(frozen=True, eq=False)
class Selection:
    modes: list[Mode]
    """In order, with any that may be degenerate with the last one that is wanted."""
    threshold: float
    reach: float
    """The highest energy that had to be searched, which is inf if too few modes were found."""
    passed_thresholds: list[complex]
    """Those that are nearer to the target than the last mode is."""
    is_complete: bool
    """Whether the search got through all that it had to."""
    factorisations: int
    solves: int


def selected(matrices: Matrices, request: ModeRequest, judge: Judge) -> Selection:
    """`judge` is asked only in a search near an energy."""
    operator, window = matrices.decaying, matrices.resolution.window
    thresholds = thresholds_for(matrices, request)
    error = max(request.tolerance * window.wavenumber**2, matrices.resolution.first_error)
    margin = min(TWINS * error, window.wavenumber**2 / TWINS)
    if request.near is None:
        covering = bound.lowest(operator, thresholds, request.count, margin)
    else:
        sheets = sheets_of(matrices, thresholds, request, judge, margin)
        covering = Covering(sheets, request.near, request.count, bound.box_energy(operator), margin)
        covering.finish()
    finders = [sheet.finder for sheet in covering.sheets if sheet.finder]
    last = covering.last_rank()
    pairs = [
        (f.operator, pair) for f in finders for pair in f.found if isinstance(f.operator, Operator)
    ]
    pairs.sort(key=lambda each: covering.rank(each[1].energy))
    return Selection(
        [Mode(*each).cleaned() for each in pairs if covering.rank(each[1].energy) <= last],
        min((each.real for each in thresholds), default=math.inf),
        last if request.near is None else request.near.real + last,
        [each for each in thresholds if request.near is not None and covering.rank(each) < last],
        not covering.next,
        sum(finder.factorisations for finder in finders),
        sum(finder.solves for finder in finders),
    )


def thresholds_for(matrices: Matrices, request: ModeRequest) -> list[complex]:
    """Return the energies at which channels open.

    Where V falls for ever there are none, and one stands in for them that lies well below all the
    energies which are searched.
    """
    top, k, _ = matrices.resolution.window
    if request.near is None:
        return bound.thresholds_of(matrices.decaying)
    if matrices.resolution.survey.falls:
        return [2 * request.near.real - top - k**2]
    return bound.thresholds_of(matrices.decaying, top)


def sheets_of(
    matrices: Matrices, thresholds: list[complex], request: ModeRequest, judge: Judge, margin: float
) -> list[Sheet]:
    """The sheet of the bound states, and above it those of the resonances and the absorbed states.

    In a large box the last two may both hold one mode, so neither takes what the other has found.
    """
    decaying, window = matrices.decaying, matrices.resolution.window
    gains, gap = decaying.gains, window.slowest_wave**2
    below = bound.sheet_below(
        decaying,
        bound.ceiling(decaying, thresholds),
        thresholds,
        request.count,
        gap,
        lambda pair: judge(Mode(decaying, pair), thresholds),
    )
    if not thresholds:
        return [below]
    assert request.near is not None
    near, lowest = request.near, min(thresholds, key=lambda each: each.real)
    beside = max(bound.BESIDE_THRESHOLD * np.ptp(gains), gap)
    fading = absorbed_regions(lowest, gains.min(), window.top, near)
    fading = outside_squares(fading, thresholds, beside)

    def is_new(pair: Eigenpair, other: Sheet) -> bool:
        return all(abs(pair.energy - energy) > margin for energy in other.energies)

    def is_resonance(pair: Eigenpair) -> bool:
        is_above = pair.energy.real > lowest.real and is_new(pair, absorbed)
        return is_above and judge(Mode(matrices.radiating, pair), thresholds)

    def is_absorbed(pair: Eigenpair) -> bool:
        if not (is_plainly_absorbed(pair.energy, lowest, near) and is_new(pair, resonances)):
            return False
        mode = Mode(matrices.incoming, pair)
        return bool((mode.boundary_terms.real >= 0).all()) and judge(mode, thresholds)

    leaking = [Region(lowest.real + gap, window.top, lowest.imag, max(gains.max(), lowest.imag))]
    for each in thresholds:
        hole = Region(each.real - gap, each.real + gap, -math.inf, math.inf)
        leaking = [rest for region in leaking for rest in region.without(hole)]
    vectors = bound.vectors_for(request.count) + CONTINUUM_VECTORS[len(decaying.axes)]
    resonances = Sheet(
        lambda: Finder(matrices.radiating, is_resonance, vectors), leaking, thresholds, True
    )
    absorbed = Sheet(lambda: Finder(matrices.incoming, is_absorbed, vectors), fading, thresholds)
    return [resonances] if matrices.resolution.survey.falls else [below, resonances, absorbed]


def is_plainly_absorbed(energy: complex, threshold: complex, near: complex) -> bool:
    """Whether to return a state that lies above the threshold, and decays only because V absorbs.

    One that decays slowly is a leaky mode with its flux reversed, and has a smaller loss. It would
    be mistaken for that mode, so it is returned only if the target singles it out.
    """
    above, depth = (energy - threshold).real, (threshold - energy).imag
    return above > 0 and (above < WIDEST_ABSORBED * depth or abs(energy - near) < AIMED * depth)


def absorbed_regions(threshold: complex, bottom: float, top: float, near: complex) -> list[Region]:
    """Rectangles that hold all those states. `bottom` is the least Im V."""
    (x, y), depth = (threshold.real, threshold.imag), threshold.imag - bottom
    right, radius = x + WIDEST_ABSORBED * depth, AIMED / (1 - AIMED) * (y - near.imag)
    regions = [
        Region(x, min(right, top), bottom, y),
        Region(
            max(x, near.real - radius),
            near.real + radius,
            max(bottom, near.imag - radius),
            near.imag + radius,
        ),
    ]
    return [each for each in regions if each.left < each.right and each.bottom < each.top]
