"""An expression's jumps, kinks, spikes and pulses, along each axis and in time."""

from collections.abc import Sequence

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import InputError
from schrodinger_tbc.inputs.enclosures.arithmetic import enclose, parts
from schrodinger_tbc.inputs.enclosures.intervals import Interval
from schrodinger_tbc.inputs.enclosures.lines import Lines, TooManyCellsError
from schrodinger_tbc.inputs.enclosures.spots import hidden_spots
from schrodinger_tbc.inputs.enclosures.watched import Watched
from schrodinger_tbc.inputs.expressions import Expression
from schrodinger_tbc.problems.function import THIN, Detail, Partition

OFF_CENTRE = np.array([0.5137, 0.4783, 0.5291, 0.4619])
"""Where the first line of each variable passes. The very middle is often a point of symmetry."""


def detail_of(
    expression: Expression, result: int, ends: Sequence[Sequence[float]]
) -> Detail | None:
    """`ends` are those of each axis, and then of the time. None if it cannot be followed."""
    box = np.array(ends, float)
    try:
        with np.errstate(all="ignore"):
            return followed(Watched(expression, result), result, box)
    except (TooManyCellsError, InputError):
        return None


def followed(watched: Watched, result: int, box: Real) -> Detail:
    variables = watched.expression.variables
    still = set(np.flatnonzero(box[:, 0] == box[:, 1]).tolist())  # The time, for one instant.
    anchor = box[:, 0] + OFF_CENTRE[: len(box)] * (box[:, 1] - box[:, 0])
    spots = [
        hidden_spots(watched, step, is_switch, box, anchor)
        for steps, is_switch in ((watched.switches, True), (watched.profiles, False))
        for step in steps
        if len(variables[step] - still) > 1
    ]
    anchors = np.unique(np.vstack([anchor, *spots]), axis=0)
    partitions = [
        partition(Lines(watched, index, ends, anchors), watched.switches, watched.profiles)
        for index, ends in enumerate(box)
    ]
    width = sheet_width(watched, box, anchors) if len(anchors) > 1 else 0.0
    return Detail(
        partitions[:-1],
        partitions[-1],
        width,
        width and height(watched.expression, result, box[None]),
    )


def partition(lines: Lines, switches: Sequence[int], profiles: Sequence[int]) -> Partition:
    (low, high), breaks = lines.ends, lines.breaks(switches)
    panels = lines.narrow_panels(profiles, breaks)
    places = np.unique(np.r_[low, breaks[:, 1]])
    places = places[1:][np.diff(places) > 4 * lines.rounding]
    return Partition(places[places < high - 4 * lines.rounding], np.unique(panels[:, 1:], axis=0))


def sheet_width(watched: Watched, box: Real, anchors: Real) -> float:
    """Of THIN detail that is curved, slanted or moving, or 0 if there is none.

    Such detail, unlike a spot, is also met by lines that pass a little way from the anchors.
    """
    variables, lengths = watched.expression.variables, box[:, 1] - box[:, 0]
    switches, profiles = (
        [step for step in steps if len(variables[step]) > 1]
        for steps in (watched.switches, watched.profiles)
    )
    moved = (anchors + 16 * THIN * lengths * OFF_CENTRE[: len(box)]).clip(*box.T)
    width = 0.0
    for index, ends in enumerate(box[:-1]):
        lines = Lines(watched, index, ends, moved)
        breaks = lines.breaks(switches)
        gaps = np.diff(breaks[:, 1])[np.diff(breaks[:, 0]) == 0]
        widths = np.diff(lines.narrow_panels(profiles, breaks)[:, 1:]).ravel()
        thinnest = np.r_[2 * gaps, 4 * widths].min(initial=np.inf)
        width = max(width, thinnest if thinnest < THIN * lengths[index] else 0)
    return float(width)


def height(expression: Expression, result: int, cells: Real) -> float:
    """A bound on the range of the values over some cells, which are on (cell, variable, end)."""
    variables = {index: Interval(*ends.T) for index, ends in enumerate(cells.swapaxes(0, 1))}
    enclosure = enclose(expression, expression.needed_for([result]), variables)[result]
    return sum(float(np.max(part.high) - np.min(part.low)) for part in parts(enclosure))
