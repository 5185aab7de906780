"""What a search for modes is asked, and what it gives back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.space.elements import Elements

NAMED_SHARE = 1 / 10
"""Of a run's tolerance, the error that a mode which it names may have on the checking mesh."""


@dataclass(frozen=True)
class ModeRequest:
    count: int
    near: complex | None
    """Without it, the lowest bound states are wanted."""
    tolerance: float
    """For each eigenvalue, over its size or its kinetic energy."""
    points: tuple[int, ...]
    """The most that the result may have."""
    is_level: bool = False
    """Whether V is meant to be level outside the box, whatever its formula says there."""
    named: tuple[int, ...] = ()
    """The modes whose fields a run needs. The tolerance is then for those fields' L² error too.
    Otherwise the fields get it only where that is cheap."""


class Fields(NamedTuple):
    lines: Sequence[Elements]
    values: Complex
    """On (mode, x1, …) at the lines' nodes, each with the norm 1 in the box."""


class Modes(NamedTuple):
    energies: Complex
    errors: Real
    imag_errors: Real
    relative_errors: Real
    """Over what the tolerance is a share of."""
    fields: Fields
    field_errors: Real
    checks: Fields
    """The same modes on a coarser mesh."""
    threshold: float
    """The least energy that can propagate outside the box. It is inf if none can."""
    orders: list[int]
    """Of each axis's approximant."""
