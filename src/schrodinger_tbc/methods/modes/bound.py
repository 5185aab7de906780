"""Bound states, and the thresholds above which waves propagate outside the box."""

import math
from collections.abc import Sequence

import numpy as np

from schrodinger_tbc.methods.modes.covering import Covering, Region, Sheet, outside_squares
from schrodinger_tbc.methods.modes.eigenpairs import Eigenpair, Finder, Test
from schrodinger_tbc.methods.modes.frozen import FrozenOperator, has_attractive_tail
from schrodinger_tbc.methods.operator.matrix import Operator
from schrodinger_tbc.problems.edges import NEUMANN, PERIODIC
from schrodinger_tbc.space.tensor import outer

WEAKEST_BINDING = 1e-11
"""Of the box's own lowest energy (π/ℓ)², or of the threshold if that is larger. A state that is
bound by less is lost in rounding."""
SPARE_VECTORS, VECTORS_A_MODE = 60, 3
MAX_CHANNELS = 200
MAX_DENSE = 600
"""Unknowns of an axis, whose eigenvalues then cost less than a factorisation of the plane."""
CLR_FACTOR, MAX_HALVINGS = 10, 30
"""In the bound of Cwikel, Lieb and Rozenblum, for which Lieb's constant is about 7."""
BESIDE_THRESHOLD = 1 / 30
"""Of Im V's range. So near a threshold, a state shares little of the box's loss or gain."""


def box_energy(operator: Operator) -> float:
    return (np.pi / max(np.ptp(axis.line.interval) for axis in operator.axes)) ** 2


def vectors_for(count: int) -> int:
    return SPARE_VECTORS + VECTORS_A_MODE * count


def ceiling(operator: Operator, thresholds: Sequence[complex]) -> float:
    """The highest real part that a bound state can be seen to have."""
    lowest = min((each.real for each in thresholds), default=math.inf)
    return lowest - WEAKEST_BINDING * max(box_energy(operator), abs(lowest) if thresholds else 0)


def floor_of(operator: Operator | FrozenOperator) -> float:
    """An energy below which there is no mode. A narrow well's own floor would be far too low.

    In 3D the states below E number at most CLR_FACTOR times Weyl's ∫(E − V)^{3/2}/6π².
    """
    whole = operator.whole if isinstance(operator, FrozenOperator) else operator
    least = float(whole.potential.real.min())
    if len(whole.axes) == 2:
        return max(least, *(floor_along(whole, index) for index in (0, 1)))
    if len(whole.axes) < 3 or any({PERIODIC, NEUMANN} & {*axis.ends} for axis in whole.axes):
        return least
    heights, volumes = whole.grid_potential.real, outer(axis.line.weights for axis in whole.axes)
    outside = float(whole.potential.real[~whole.is_node].min(initial=heights.max()))
    for energy in outside - (outside - least) * 0.5 ** np.arange(MAX_HALVINGS)[::-1]:
        weyl = np.sum((energy - heights[whole.nodes]).clip(min=0) ** 1.5 * volumes) / (6 * np.pi**2)
        if CLR_FACTOR * weyl < 1:
            return float(energy)
    return least


def floor_along(operator: Operator, index: int) -> float:
    """Return an energy below the lowest of one axis alone, with the least V across it.

    The other axis, a lighter mass and a magnetic field could only raise that.
    """
    axis = operator.axes[index]
    if axis.size > MAX_DENSE or axis.is_leaky:
        return -math.inf
    heights = np.where(operator.is_unknown, operator.grid_potential.real, np.inf).min(
        axis=1 - index
    )
    kept = np.flatnonzero(heights < np.inf)
    matrix = axis.kinetic.toarray()[np.ix_(kept, kept)] / (1 if operator.has_laplacian else 2)
    energies = np.linalg.eigvalsh(matrix + np.diag(heights[kept]))
    rounding = len(kept) * np.finfo(float).eps * abs(energies).max(initial=0)
    return float(energies[0] - rounding - box_energy(operator)) if len(kept) else -math.inf


def sheet_below(
    operator: Operator | FrozenOperator,
    top: float,
    thresholds: Sequence[complex],
    count: int,
    gap: float,
    is_mode: Test | None = None,
) -> Sheet:
    """The energies of bound states. The kinetic energy is positive, so V's range bounds them.

    Within the `gap` of a threshold, a state lies mostly outside the box.
    """
    values = operator.potential
    regions = [Region(floor_of(operator), top, values.imag.min(), values.imag.max())]
    if height := np.ptp(values.imag):
        # Ever smaller discs approach a threshold, and a single row of them is enough beside it.
        size = max(BESIDE_THRESHOLD * height, gap)
        start = max(top - size, regions[0].left)
        rows = {Region(start, top, e.imag, e.imag) for e in thresholds if e.real < top + size}
        regions = [*outside_squares(regions, thresholds, size), *sorted(rows)]

    def is_bound(pair: Eigenpair) -> bool:
        return pair.energy.real < top and (not is_mode or is_mode(pair))

    return Sheet(lambda: Finder(operator, is_bound, vectors_for(count)), regions, thresholds)


def lowest(
    operator: Operator,
    thresholds: Sequence[complex],
    count: int,
    margin: float = 0.0,
    highest: float = math.inf,
) -> Covering:
    """The lowest bound states up to an energy.

    Ever smaller discs approach the threshold. So once the first is done, the states are counted.
    """
    top, scale = min(ceiling(operator, thresholds), highest), box_energy(operator)
    below = sheet_below(operator, top, thresholds, count, BESIDE_THRESHOLD * scale)
    covering = Covering([below], None, count, scale, margin)
    covering.advance()
    is_short = thresholds and covering.next and covering.last_rank() == math.inf
    if is_short and not has_attractive_tail(operator):
        energy = complex(top, min(thresholds, key=lambda each: each.real).imag)
        sheet = sheet_below(FrozenOperator(operator, energy), top, [], count, 0)
        Covering([sheet], None, count, scale, 0.0).finish()
        if not sheet.energies:
            covering.sheets[0].regions = []
        covering.count = min(count, len(sheet.energies)) or count
    covering.finish()
    return covering


def thresholds_of(operator: Operator, highest: float = -math.inf) -> list[complex]:
    """The energies at which channels open: the lowest, and all up to the `highest`.

    A wave leaves through a face either in one of the face's bound states, or through its faces.
    """
    found: list[complex] = []
    for face in operator.faces():
        if not face.axes:
            found += face.potential.tolist()
        elif face.potential.size:
            own = thresholds_of(face, highest)
            states = lowest(face, own, 1).sheets[0].energies
            if states and min(each.real for each in states) < highest:
                states = lowest(face, own, MAX_CHANNELS, highest=highest).sheets[0].energies
            found += [*own, *states]
    return found
