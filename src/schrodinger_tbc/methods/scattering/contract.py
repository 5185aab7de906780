"""What a scattering problem is asked, and what it gives back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.space.elements import Elements


@dataclass(frozen=True, eq=False)
class ScatterRequest:
    energies: Real
    states: Real
    """The energies at which the fields are kept."""
    angles: Real
    """In radians. With any, a plane wave comes in through open space."""
    tolerance: float
    points: tuple[int, ...]
    """The most that the mesh may have."""
    is_level: bool = False
    """Whether V is meant to be level outside the box, whatever its formula says there."""


class ScatteringMatrix(NamedTuple):
    entries: Complex
    """On (energy, to, from), and NaN where either channel is closed."""
    sides: NDArray
    """The number of each channel's side."""
    thresholds: Real
    phase_shifts: Real | None
    """For each energy, in a round geometry."""


class Amplitudes(NamedTuple):
    values: Complex
    """f, on (energy, angle)."""
    cross_sections: Real
    absorption: Real | None
    """Its cross sections, if V is complex."""


class States(NamedTuple):
    lines: Sequence[Elements]
    values: Complex
    """On (energy, incoming wave, x1, …), at the lines' nodes."""
    errors: Real
    """For each energy, over the norm in the box."""


class Scattering(NamedTuple):
    answer: ScatteringMatrix | Amplitudes
    errors: Real
    states: States
