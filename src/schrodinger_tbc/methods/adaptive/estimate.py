"""An error estimate, as the sum of its parts."""

from dataclasses import dataclass
from enum import Enum, auto

from schrodinger_tbc.arrays import Real


class Part(Enum):
    SPACE = auto()
    BOUNDARY = auto()
    TIME = auto()
    CUT_OFF = auto()
    IN_WALLS = auto()
    HARD_EDGE = auto()
    FIELD_SAMPLES = auto()
    FIELD_MODES = auto()
    POTENTIAL_SAMPLES = auto()
    THIN_DETAIL = auto()
    NONLINEAR_BOUNDARY = auto()
    NONLINEAR_OUTSIDE = auto()
    MEASURING = auto()
    UNEVEN_OUTSIDE = auto()


IRREDUCIBLE = {
    Part.CUT_OFF: "the initial field does not vanish at the boundary. Enlarge the domain",
    Part.IN_WALLS: "the initial field does not vanish in a high wall. Move it, or taper it",
    Part.HARD_EDGE: "the initial field has an edge that cannot be placed more exactly. Smooth it",
    Part.FIELD_SAMPLES: (
        "the samples of the initial field are too coarse. Sample it more finely, or if it is a "
        "mode, find that to a smaller tolerance"
    ),
    Part.FIELD_MODES: "a mode(n) in the initial field is not known more exactly",
    Part.POTENTIAL_SAMPLES: (
        "the samples of the potential are too coarse, or those of a mass or a vector potential if "
        "there are any. Sample them more finely"
    ),
    Part.THIN_DETAIL: "the input has detail that is too thin for any grid. Widen it, or remove it",
    Part.MEASURING: (
        "an observable or a state has a curved edge, has coarse samples or is a rough mode, or "
        "under a force the flux through the sides is rough. The field itself may be far better"
    ),
    Part.UNEVEN_OUTSIDE: (
        "V is not quite constant on the boundary, as `wavenumbers` needs it to be. "
        "Enlarge the domain"
    ),
    Part.NONLINEAR_BOUNDARY: (
        "a strong wave crosses the boundary, which is exact only for linear waves. "
        "Enlarge the domain, or end the run sooner"
    ),
    Part.NONLINEAR_OUTSIDE: (
        "the Fourier transform takes the waves that have left the box to be linear, and they are "
        "not. The field itself may be far better. Enlarge the domain, or end the run sooner"
    ),
}
"""The parts that no resolution lowers, each with its cause and what the user can do."""
NONLINEAR = [Part.NONLINEAR_BOUNDARY, Part.NONLINEAR_OUTSIDE]
REPORTED: dict[str, list[Part]] = {
    "space": [Part.SPACE],
    "boundary": [Part.BOUNDARY, *NONLINEAR],
    "time": [Part.TIME],
    "input": [part for part in IRREDUCIBLE if part not in NONLINEAR],
}


@dataclass(frozen=True, eq=False)
class Estimate:
    """Each part is an L² error over the initial norm."""

    parts: dict[Part, float]
    tails: Real | None = None
    """The largest norm of the highest modes, on (own or finer grid, axis)."""

    def __getitem__(self, part: Part) -> float:
        return self.parts.get(part, 0.0)

    @property
    def total(self) -> float:
        return sum(self.parts.values())

    @property
    def irreducible(self) -> float:
        return sum(self[part] for part in IRREDUCIBLE)

    @property
    def reducible(self) -> float:
        return self[Part.SPACE] + self[Part.BOUNDARY] + self[Part.TIME]

    def goal(self, tolerance: float) -> float:
        """Return what the reducible parts may add up to, which is what the others leave.

        If they leave next to nothing, it is no use to aim below them, as they are rough themselves.
        """
        left = tolerance - self.irreducible
        return left if left > tolerance / 10 else max(tolerance, self.irreducible)

    def reported(self, largest: float) -> dict[str, float]:
        """The parts as a run's file has them, scaled down if their sum passes the `largest`."""
        scale = largest / self.total if self.total > largest else 1.0
        return {name: scale * sum(self[part] for part in parts) for name, parts in REPORTED.items()}
