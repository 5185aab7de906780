"""The paper's ten claims, each with its place and scope in the paper, and how it is judged."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from xarray import Dataset

from schrodinger_tbc.methods.catalogue import METHODS
from schrodinger_tbc.problems.profiles import PROFILES
from schrodinger_tbc.study.comparison import comparisons
from schrodinger_tbc.study.comparison.comparisons import EIGHT, HF, IIA, Measures, Results, twins
from schrodinger_tbc.study.config import Study

TIE = 1.01
"""Errors within this factor of each other are a tie, which contradicts no claim about order."""
PADE = [name for name in EIGHT if METHODS[name].family.uses_pade]
CONVOLUTIONS = [name for name in EIGHT if name not in PADE]
Measure = Callable[[Results], Measures]


@dataclass(frozen=True)
class Claim:
    statement: str
    section: str
    scope: str
    criterion: str
    measure: Measure
    limit: float = TIE
    """A comparison passes if its figure is below this."""
    aside: tuple[str, Measure] | None = None
    """What this project observes beyond the claim's scope."""
    unjudged: Callable[[Results], str] = lambda _: ""
    """Words for the part of the claim that its comparisons leave out."""


CLAIMS = [
    Claim(
        "TR beats BDF1 and BDF2.",
        "6.2 and 6.3",
        "all eight methods",
        "TR's peak over that of each BDF scheme of its family is below 1.",
        comparisons.tr_over_bdf,
    ),
    Claim(
        "BDF1 cannot tell TBC from HF.",
        "6.2",
        "the BDF1 methods",
        "The peaks of each HF BDF1 method and of TBC-NP-BDF1 are within a factor of 1.05.",
        comparisons.bdf1_boundaries,
        1.05,
    ),
    Claim(
        "TBC-NP-TR is the best of the eight.",
        "6.2",
        "all eight methods",
        "Its peak over the smallest of the other seven is below 1.",
        comparisons.best_of_eight,
    ),
    Claim(
        "The slopes match the schemes' orders before the plateau.",
        "6.3",
        "all eight methods",
        "Each fitted slope is within 0.15 of the order. Curves with no straight part do not count.",
        comparisons.slope_gaps,
        0.15,
        unjudged=comparisons.curves_without_slopes,
    ),
    Claim(
        "The HF floor falls with speed for IIA profiles.",
        "6.3",
        "HF methods on IIA",
        "The floor of HF with TR, over that at the speed before, is below 0.9. A curve that is "
        "already that low counts, even if it has not levelled off.",
        comparisons.floor_steps,
        comparisons.FALLS,
    ),
    Claim(
        "The HF floor does not change with speed for IIB profiles.",
        "6.3",
        "HF methods on IIB",
        "Over the speeds, the largest floor of HF with TR over the smallest is below 1.5.",
        comparisons.floor_spreads,
        1.5,
    ),
    Claim(
        "TBC-NP does equally well on IIA and IIB.",
        "6.3",
        "the TBC-NP methods",
        "Its peaks on a IIA profile and on the matching IIB profile are within a factor of 2.",
        twins(["TBC-NP-BDF1", "TBC-NP-TR"], "IIA", "IIB"),
        2,
    ),
    Claim(
        "Chirped-Gaussian and Hermite-Gaussian results are alike.",
        "6.2 and 6.3",
        "all eight methods",
        "The peaks on a CG profile and on the matching HG profile are within a factor of 2.",
        twins(EIGHT, "CG", "HG"),
        2,
    ),
    Claim(
        "Faster profiles converge better, particularly for IIA.",
        "6.3",
        "HF methods on IIA",
        "The claim stands in a passage on the HF methods. This scope was settled with the results "
        "known. The error at the largest nt, over that at the speed before, is below 1.",
        comparisons.speed_steps(HF, IIA),
        aside=(
            "for all eight methods on all profiles, that ratio",
            comparisons.speed_steps(EIGHT, PROFILES),
        ),
    ),
    Claim(
        "The cost of a Padé step does not depend on nt, while CQ's grows.",
        "7",
        "Padé methods, and CQ by direct sums",
        "This project takes CQ's sums by FFT, so only the Padé half is judged. Among runs of at "
        f"least {comparisons.LEAST_SECONDS} s, which must span a factor of "
        f"{comparisons.LEAST_SPAN} in nt, the median time of a step at the largest nt over that at "
        "the smallest is below 1.2. Set-up is included, so a constant cost shows as a fall.",
        comparisons.cost_growth(PADE),
        1.2,
        aside=("for CQ by FFT, that ratio", comparisons.cost_growth(CONVOLUTIONS)),
        unjudged=lambda _: "only its Padé half is judged",
    ),
]


@dataclass(frozen=True)
class Verdict:
    claim: Claim
    figures: dict[str, float]
    aside: list[float]
    unjudged: str = ""

    @property
    def failures(self) -> dict[str, float]:
        return {at: x for at, x in self.figures.items() if x >= self.claim.limit}

    @property
    def ties(self) -> int:
        return sum(1 / TIE < x < TIE for x in self.figures.values()) * (self.claim.limit == TIE)

    @property
    def outcome(self) -> str:
        """A claim holds if every comparison passes, and in part if at least half do."""
        if not self.figures:
            return "not tested"
        if not self.failures:
            return "holds"
        return "holds in part" if 2 * len(self.failures) <= len(self.figures) else "fails"


def judge(summary: Dataset) -> list[Verdict]:
    results = Results(summary)

    def figures(measure: Measure) -> dict[str, float]:
        return {at: x for at, x in measure(results) if np.isfinite(x)}

    return [
        Verdict(
            c,
            figures(c.measure),
            list(figures(c.aside[1]).values()) if c.aside else [],
            c.unjudged(results),
        )
        for c in CLAIMS
    ]


def is_the_papers(study: Study) -> bool:
    """Whether its grid holds the paper's, with the paper's settings."""
    return (
        {*EIGHT} <= {*study.methods}
        and {*PROFILES} <= {*study.profiles}
        and (study.speeds, study.t_max, study.evolution.nt) == ([4, 8, 12, 16], 5, 5001)
        and study.convergence.nt == [2**power for power in range(8, 17)]
        and (study.domain, study.points) == (((-10, 10),) * 2, (200, 200))
        and (study.pade_order, study.pade_scale or 1) == (30, 1)
    )
