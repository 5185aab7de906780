"""The table of methods. It imports no numerics, so that the workflow can read it cheaply."""

from dataclasses import dataclass
from typing import Literal

from schrodinger_tbc.methods.schemes import BDF1, BDF2, TR, Scheme


@dataclass(frozen=True)
class Family:
    name: str
    boundary: str
    """Its Boundary class, as module:name. Importing that compiles kernels, so it waits for use."""
    uses_pade: bool


HF_CQ = Family("HF-CQ", "hf_convolution:HighFrequencyConvolution", uses_pade=False)
HF_CP = Family("HF-CP", "hf_pade:HighFrequencyPade", uses_pade=True)
TBC_CQ = Family("TBC-CQ", "tbc_convolution:ExactConvolution", uses_pade=False)
TBC_NP = Family("TBC-NP", "tbc_pade:ExactPade", uses_pade=True)


@dataclass(frozen=True)
class Method:
    family: Family
    scheme: Scheme | None
    """None for the method that is exact in time."""
    advice: str

    @property
    def scheme_name(self) -> str:
        return self.scheme.name if self.scheme else "EXP"

    @property
    def name(self) -> str:
        return f"{self.family.name}-{self.scheme_name}"

    @property
    def order(self) -> int | None:
        return self.scheme.order if self.scheme else None

    @property
    def default_scale(self) -> float | Literal["auto"]:
        """Of the Padé approximant. The paper's schemes keep the paper's value."""
        return 1.0 if self.scheme else "auto"


EXPONENTIAL = Method(TBC_NP, None, "The default: most accurate, fastest, and takes potentials.")
METHODS = {
    method.name: method
    for method in [
        Method(HF_CQ, BDF1, "To see what HF-CP-BDF1 would give with no Padé error."),
        Method(HF_CQ, BDF2, "To see what HF-CP-BDF2 would give with no Padé error."),
        Method(HF_CQ, TR, "To measure the reflection of the high-frequency boundary alone."),
        Method(HF_CP, BDF1, "A first-order baseline. It damps waves strongly."),
        Method(HF_CP, BDF2, "The high-frequency boundary, when unresolved waves should be damped."),
        Method(HF_CP, TR, "Fast waves that meet the edges head on."),
        Method(TBC_CQ, BDF1, "A reference for TBC-NP-BDF1. Cost grows as nt³."),
        Method(TBC_CQ, TR, "A reference for TBC-NP-TR. Cost grows as nt³."),
        Method(TBC_NP, BDF1, "The exact boundary, when strong damping is wanted."),
        Method(TBC_NP, TR, "The paper's best: any angle, any number of steps."),
        EXPONENTIAL,
    ]
}

# The paper drops the prefix. It runs CQ with the HF boundary only, so "CQ-TR" is HF-CQ-TR.
ALIASES = {
    name.split("-", 1)[1]: name for name, method in METHODS.items() if method.family != TBC_CQ
}
