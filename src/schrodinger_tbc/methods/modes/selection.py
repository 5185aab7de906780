"""The modes that a request asks for, on one mesh."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from schrodinger_tbc.methods.modes import bound
from schrodinger_tbc.methods.modes.contract import ModeRequest
from schrodinger_tbc.methods.modes.covering import Covering, Region, Sheet
from schrodinger_tbc.methods.modes.eigenpairs import Eigenpair, Finder
from schrodinger_tbc.methods.modes.mode import Mode
from schrodinger_tbc.methods.modes.operator import Operator
from schrodinger_tbc.methods.modes.resolution import Matrices

TWINS = 30
"""Modes within so many times their allowed error may be degenerate ones that a mesh has split."""
CONTINUUM_VECTORS = {1: 120, 2: 20, 3: 0}
"""More for a pass among resonances, as it finds the continuum too. In a plane, more discs pay."""
Judge = Callable[[Mode, list[complex]], bool]
"""Whether to take a mode, given the thresholds."""


@dataclass(frozen=True, eq=False)
class Selection:
    modes: list[Mode]
    """In order, with any that may be degenerate with the last one that is wanted."""
    threshold: float
    reach: float
    """The highest energy that had to be searched, which is inf if too few modes were found."""
    is_complete: bool
    """Whether the search got through all that it had to."""
    factorisations: int
    solves: int


def selected(matrices: Matrices, request: ModeRequest, judge: Judge) -> Selection:
    """`judge` is asked only in a search near an energy."""
    operator, window = matrices.decaying, matrices.resolution.window
    thresholds = bound.thresholds_of(operator, -math.inf if request.near is None else window.top)
    margin = min(TWINS * request.tolerance, 1 / TWINS) * window.wavenumber**2
    if request.near is None:
        covering = bound.lowest(operator, thresholds, request.count, margin)
    else:
        sheets = sheets_of(matrices, thresholds, request.count, judge)
        covering = Covering(sheets, request.near, request.count, bound.box_energy(operator), margin)
        covering.finish()
    finders = [sheet.finder for sheet in covering.sheets if sheet.finder]
    last = covering.last_rank()
    pairs = [
        (f.operator, pair) for f in finders for pair in f.found if isinstance(f.operator, Operator)
    ]
    pairs.sort(key=lambda each: covering.rank(each[1].energy))
    return Selection(
        [Mode(*each) for each in pairs if covering.rank(each[1].energy) <= last],
        min((each.real for each in thresholds), default=math.inf),
        last if request.near is None else request.near.real + last,
        not covering.next,
        sum(finder.factorisations for finder in finders),
        sum(finder.solves for finder in finders),
    )


def sheets_of(
    matrices: Matrices, thresholds: list[complex], count: int, judge: Judge
) -> list[Sheet]:
    """That of the bound states, and above it that of the resonances."""
    decaying, window = matrices.decaying, matrices.resolution.window
    below = bound.sheet_below(
        decaying,
        bound.ceiling(decaying, thresholds),
        thresholds,
        count,
        lambda pair: judge(Mode(decaying, pair), thresholds),
    )
    if not thresholds:
        return [below]
    lowest = min(thresholds, key=lambda each: each.real)

    def is_resonance(pair: Eigenpair) -> bool:
        return pair.energy.real > lowest.real and judge(Mode(matrices.radiating, pair), thresholds)

    gains, gap = decaying.potential.imag, window.slowest_wave**2
    regions = [Region(lowest.real + gap, window.top, lowest.imag, gains.max())]
    for each in thresholds:
        hole = Region(each.real - gap, each.real + gap, -math.inf, math.inf)
        regions = [rest for region in regions for rest in region.without(hole)]
    vectors = bound.vectors_for(count) + CONTINUUM_VECTORS[len(decaying.axes)]
    above = Sheet(
        lambda: Finder(matrices.radiating, is_resonance, vectors), regions, thresholds, True
    )
    return [below, above]
