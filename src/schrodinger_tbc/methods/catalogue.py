"""The table of methods, with all their facts. It imports no numerics, so the workflow can read it.

Costs are those on one core of a 2.6 GHz server. `make bench PARTS=resources` checks them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from schrodinger_tbc.methods.schemes import BDF1, BDF2, TR, Scheme

MAX_HISTORY_BYTES = 16e9
PADE, LAYER = ("pade_order", "pade_scale"), ("layer_points",)


class Size(NamedTuple):
    points: tuple[int, ...]
    nt: int
    extra: int
    """The boundary's unknowns on each side: the Padé order, or a layer's points."""

    @property
    def edges(self) -> int:
        return sum(self.points)

    @property
    def block(self) -> float:
        """The side of one parity's matrix, with its extra unknowns."""
        return max(self.points) / 2 + self.extra


@dataclass(frozen=True)
class Family:
    name: str
    boundary: str | None
    """Its Boundary class, as module:name. Importing that compiles kernels, so it waits for use."""
    options: tuple[str, ...]
    """The settings that shape its boundary. The first counts its extra unknowns."""
    is_exact: bool
    colour: str
    line_width: float
    """Curves of different families often coincide, so each is thinner than the one under it."""
    step_seconds: Callable[[Size], float] = lambda size: 0
    """The boundary's share of a step."""
    history_bytes: Callable[[Size], float] = lambda size: 0
    """The memory of a convolution's past."""
    most_levels: float = math.inf
    pade_twin: str | None = None
    """For a convolution, the family that has the same boundary in constant memory."""

    @property
    def uses_pade(self) -> bool:
        return self.options == PADE


HF_CQ = Family(
    "HF-CQ",
    "hf_convolution:HighFrequencyConvolution",
    options=(),
    is_exact=False,
    colour="orange",
    line_width=4.4,
    step_seconds=lambda size: 2e-8 * size.edges * math.log2(size.nt),
    history_bytes=lambda size: 32 * size.nt * (size.edges + 32),
    pade_twin="HF-CP",
)
HF_CP = Family(
    "HF-CP",
    "hf_pade:HighFrequencyPade",
    options=PADE,
    is_exact=False,
    colour="blue",
    line_width=2.2,
    step_seconds=lambda size: 2e-9 * size.extra * size.edges,
)
TBC_CQ = Family(
    "TBC-CQ",
    "tbc_convolution:ExactConvolution",
    options=(),
    is_exact=True,
    colour="sky",
    line_width=3.3,
    step_seconds=lambda size: 6e-9 * size.edges * size.nt + 4e-10 * size.nt**2,
    history_bytes=lambda size: 32 * size.nt * (size.edges + 32 + 2 * size.nt),
    most_levels=8192,
    pade_twin="TBC-NP",
)
TBC_NP = Family(
    "TBC-NP",
    "tbc_pade:ExactPade",
    options=PADE,
    is_exact=True,
    colour="black",
    line_width=0.9,
    step_seconds=lambda size: 3e-9 * size.extra * (size.edges + 3 * size.extra),
)
PML = Family("PML", None, options=LAYER, is_exact=False, colour="red", line_width=1.8)
CAP = Family(
    "CAP",
    None,
    options=LAYER,
    is_exact=False,
    colour="green",
    line_width=1.4,
    # It takes at least about 2,000 substeps in all.
    step_seconds=lambda size: 6e-8 * (2 * size.block) ** 2 * max(1, 2000 / size.nt),
)


@dataclass(frozen=True)
class Method:
    family: Family
    scheme_name: str
    order: float | None
    """In time. None if it is exact."""
    solver: str
    """The module whose `solve` keeps the contract."""
    advice: str
    scheme: Scheme | None = None
    """For the paper's methods."""

    @property
    def name(self) -> str:
        return f"{self.family.name}-{self.scheme_name}"

    @property
    def is_absorber(self) -> bool:
        return self.family.options == LAYER

    @property
    def modules(self) -> list[str]:
        """As module:name, the function that keeps the contract, and any boundary it needs."""
        boundaries = [f"stepping.{self.family.boundary}"] if self.scheme else []
        return [f"schrodinger_tbc.methods.{name}" for name in (f"{self.solver}:solve", *boundaries)]

    @property
    def default_scale(self) -> float | Literal["auto"]:
        """Of the Padé approximant. The paper's schemes keep the paper's value."""
        return 1.0 if self.scheme else "auto"

    def seconds(self, size: Size) -> float:
        """Set-up and stepping, for a profile."""
        area, setup = math.prod(size.points), 2e-9 * max(size.points) ** 3
        if self.order:
            return setup + size.nt * (2e-5 + 3e-9 * area + self.family.step_seconds(size))
        return setup + 5e-8 * size.block**3 + size.nt * (2e-4 + 1e-8 * size.block**2)

    def bytes(self, size: Size) -> float:
        """Beside the snapshots, for a profile."""
        fields = 120 * math.prod(size.points) + 100 * max(size.points) ** 2 + 80 * size.nt
        matrices = (250 if self.scheme else 800) * size.block**2 * bool(self.family.options)
        return fields + matrices + 1.2 * self.family.history_bytes(size)

    def refusal(self, size: Size) -> str | None:
        """Why it refuses this many levels, if it does."""
        family = self.family
        if not family.pade_twin:
            return None
        fitting = int(MAX_HISTORY_BYTES / family.history_bytes(size._replace(nt=1)))
        if size.nt <= (most := min(family.most_levels, fitting)):
            return None
        return (
            f"{self.name} accepts nt up to {most}, and {size.nt} would need "
            f"{family.history_bytes(size) / 1e9:,.1f} GB of memory. "
            f"Use {family.pade_twin}-{self.scheme_name}, whose memory does not grow with nt"
        )


OWN = Family("own", None, options=(), is_exact=False, colour="purple", line_width=1.6)


@dataclass(frozen=True)
class OwnMethod(Method):
    """A user's. Its cost is taken to be a few times that of a sparse LU solve at each step."""

    @property
    def name(self) -> str:
        return self.scheme_name

    def seconds(self, size: Size) -> float:
        return math.prod(size.points) * (2e-4 + 1e-6 * size.nt)

    def bytes(self, size: Size) -> float:
        return 5e8 + 2e4 * math.prod(size.points)


def own_method(name: str, order: float | None) -> Method:
    return OwnMethod(OWN, name, order, solver="", advice="")


def stepped(family: Family, scheme: Scheme, advice: str) -> Method:
    return Method(family, scheme.name, scheme.order, "stepping.solver", advice, scheme)


EXPONENTIAL = Method(
    TBC_NP, "EXP", None, "solver", "The default: most accurate, and takes any problem."
)
METHODS = {
    method.name: method
    for method in [
        stepped(HF_CQ, BDF1, "To see what HF-CP-BDF1 would give with no Padé error."),
        stepped(HF_CQ, BDF2, "To see what HF-CP-BDF2 would give with no Padé error."),
        stepped(HF_CQ, TR, "To measure the reflection of the high-frequency boundary alone."),
        stepped(HF_CP, BDF1, "A first-order baseline. It damps waves strongly."),
        stepped(
            HF_CP, BDF2, "The high-frequency boundary, when unresolved waves should be damped."
        ),
        stepped(HF_CP, TR, "Fast waves that meet the edges head on."),
        stepped(TBC_CQ, BDF1, "A reference for TBC-NP-BDF1. Cost grows as nt³."),
        stepped(TBC_CQ, TR, "A reference for TBC-NP-TR. Cost grows as nt³."),
        stepped(TBC_NP, BDF1, "The exact boundary, when strong damping is wanted."),
        stepped(TBC_NP, TR, "The paper's best: any angle, any number of steps."),
        EXPONENTIAL,
        Method(PML, "EXP", None, "absorbers.matched", "A rival: the perfectly matched layer."),
        Method(CAP, "FFT", 2, "absorbers.fourier", "A rival: Fourier with an absorbing potential."),
    ]
}

FAMILIES = {method.family.name: method.family for method in METHODS.values()}

# The paper drops the prefix. It runs CQ with the HF boundary only, so "CQ-TR" is HF-CQ-TR.
ALIASES = {
    name.split("-", 1)[1]: name
    for name, method in METHODS.items()
    if method.family in (HF_CQ, HF_CP, TBC_NP)
}

BOUNDARIES = TBC_NP.name, HF_CP.name
"""Those that are local in time, and so have a generator with a spectrum."""
