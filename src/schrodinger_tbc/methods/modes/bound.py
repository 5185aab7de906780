"""Bound states, and the thresholds above which waves propagate outside the box."""

import math
from collections.abc import Sequence

import numpy as np

from schrodinger_tbc.methods.modes.covering import Covering, Region, Sheet
from schrodinger_tbc.methods.modes.eigenpairs import Eigenpair, Finder, Test
from schrodinger_tbc.methods.modes.operator import FrozenOperator, Operator

WEAKEST_BINDING = 1e-11
"""Of the box's own lowest energy (π/ℓ)², or of the threshold if that is larger. A state that is
bound by less is lost in rounding."""
SPARE_VECTORS, VECTORS_A_MODE = 60, 3
MAX_CHANNELS = 200


def box_energy(operator: Operator) -> float:
    return (np.pi / max(np.ptp(axis.line.interval) for axis in operator.axes)) ** 2


def vectors_for(count: int) -> int:
    return SPARE_VECTORS + VECTORS_A_MODE * count


def ceiling(operator: Operator, thresholds: Sequence[complex]) -> float:
    """The highest real part that a bound state can be seen to have."""
    lowest = min((each.real for each in thresholds), default=math.inf)
    return lowest - WEAKEST_BINDING * max(box_energy(operator), abs(lowest) if thresholds else 0)


def sheet_below(
    operator: Operator | FrozenOperator,
    top: float,
    thresholds: Sequence[complex],
    count: int,
    is_mode: Test | None = None,
) -> Sheet:
    """The kinetic energy is positive, so V's range bounds the eigenvalues."""
    values = operator.potential
    regions = [Region(values.real.min(), top, values.imag.min(), values.imag.max())]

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
    covering = Covering([sheet_below(operator, top, thresholds, count)], None, count, scale, margin)
    covering.advance()
    if thresholds and covering.next and covering.last_rank() == math.inf:
        energy = complex(top, min(thresholds, key=lambda each: each.real).imag)
        sheet = sheet_below(FrozenOperator(operator, energy), top, [], count)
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
