"""The paper's ten claims, each as a set of comparisons between a summary's numbers.

Only the paper's eight methods and four profiles take part. A *peak* is the largest error of the
evolution run. A comparison that lacks a run, or a fit, is not made.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from xarray import DataArray, Dataset

from schrodinger_tbc.methods.catalogue import METHODS, TBC_CQ
from schrodinger_tbc.problems.profiles import PROFILES

EIGHT = [name for name, method in METHODS.items() if method.scheme and method.family != TBC_CQ]
HF_TR = "HF-CQ-TR", "HF-CP-TR"
Measures = Iterator[tuple[str, float]]
"""Where each comparison was made, and its figure."""


class Results:
    """Looks numbers up in a summary, with NaN for what the study lacks."""

    def __init__(self, summary: Dataset) -> None:
        self.data = summary.reindex(method_name=EIGHT, profile=list(PROFILES))
        self.data["peak"] = self.data.evolution_error.max("time", skipna=False)
        self.data["finest"] = self.data.max_error.isel(nt=-1, drop=True)
        self.speeds: list[float] = summary.speed.values.tolist()
        self.cases = list(product(PROFILES, self.speeds))

    def __call__(self, name: str, method: str, profile: str, speed: float) -> float:
        return float(self.data[name].loc[method, profile, speed])


def place(method: str, profile: str, *speeds: float) -> str:
    return f"{method}, {profile}, c = {' to '.join(f'{speed:g}' for speed in speeds)}"


def apart(first: float, second: float) -> float:
    """The larger over the smaller."""
    return float(np.maximum(first, second) / np.minimum(first, second))


def tr_over_bdf(get: Results) -> Measures:
    for method, case in product(EIGHT, get.cases):
        if "BDF" in method:
            trapezoidal = f"{METHODS[method].family.name}-TR"
            yield place(method, *case), get("peak", trapezoidal, *case) / get("peak", method, *case)


def bdf1_boundaries(get: Results) -> Measures:
    for method, case in product(["HF-CQ-BDF1", "HF-CP-BDF1"], get.cases):
        yield place(method, *case), apart(*(get("peak", m, *case) for m in (method, "TBC-NP-BDF1")))


def best_of_eight(get: Results) -> Measures:
    for case in get.cases:
        rival = np.min([get("peak", method, *case) for method in EIGHT if method != "TBC-NP-TR"])
        yield place("TBC-NP-TR", *case), get("peak", "TBC-NP-TR", *case) / rival


def slope_gaps(get: Results) -> Measures:
    for method, case in product(EIGHT, get.cases):
        yield place(method, *case), abs(get("slope", method, *case) - (METHODS[method].order or 0))


FALLS = 0.9


def floor_steps(get: Results) -> Measures:
    for method, profile, (slow, fast) in product(HF_TR, ["CG-IIA", "HG-IIA"], pairwise(get.speeds)):
        before = get("floor", method, profile, slow)
        ratio, bound = (get(name, method, profile, fast) / before for name in ("floor", "finest"))
        yield place(method, profile, slow, fast), bound if bound < FALLS else ratio


def floor_spreads(get: Results) -> Measures:
    for method, profile in product(HF_TR, ["CG-IIB", "HG-IIB"]):
        floors = get.data.floor.loc[method, profile].dropna("speed")
        if len(floors) > 1:
            yield f"{method}, {profile}", float(floors.max() / floors.min())


def twins(methods: list[str], old: str, new: str) -> Callable[[Results], Measures]:
    """Compare each profile that has `old` in its name with the one that has `new` there."""

    def measure(get: Results) -> Measures:
        for method, (profile, speed) in product(methods, get.cases):
            if old in profile:
                peaks = (
                    get("peak", method, p, speed) for p in (profile, profile.replace(old, new))
                )
                yield place(method, profile, speed), apart(*peaks)

    return measure


def speed_steps(get: Results) -> Measures:
    for method, profile, (slow, fast) in product(EIGHT, PROFILES, pairwise(get.speeds)):
        before, after = (get("finest", method, profile, speed) for speed in (slow, fast))
        yield place(method, profile, slow, fast), after / before


def cost_growth(get: Results) -> Measures:
    nt = get.data.nt.values
    if len(nt) < 3 or nt[-1] < 16 * nt[0]:
        return
    ends = [0, len(nt) // 2, -1]
    seconds: DataArray = get.data.solve_seconds.isel(nt=ends)
    for method in EIGHT:
        steps = np.diff(seconds.loc[method].values).reshape(-1, 2) / np.diff(nt[ends])
        if len(steps := steps[np.isfinite(steps).all(axis=1)]):
            short, long = np.median(steps, axis=0)
            yield method, long / short


GROWS = 1.2


@dataclass(frozen=True)
class Claim:
    statement: str
    criterion: str
    measure: Callable[[Results], Measures]
    passes: Callable[[str, float], bool]


def below(limit: float) -> Callable[[str, float], bool]:
    return lambda place, figure: figure < limit


CLAIMS = [
    Claim(
        "TR beats BDF1 and BDF2.",
        "TR's peak over that of each BDF scheme of its family is below 1.",
        tr_over_bdf,
        below(1),
    ),
    Claim(
        "BDF1 cannot tell TBC from HF.",
        "The peaks of each HF BDF1 method and of TBC-NP-BDF1 are within a factor of 1.05.",
        bdf1_boundaries,
        below(1.05),
    ),
    Claim(
        "TBC-NP-TR is the best of the eight.",
        "Its peak over the smallest of the other seven is below 1.01, which allows a tie.",
        best_of_eight,
        below(1.01),
    ),
    Claim(
        "The slopes match the schemes' orders before the plateau.",
        "Each fitted slope is within 0.15 of the order. Curves with no straight part do not count.",
        slope_gaps,
        below(0.15),
    ),
    Claim(
        "The HF floor falls with speed for IIA profiles.",
        "The floor of HF with TR, over that at the speed before, is below 0.9. A curve that is "
        "already that low counts, even if it has not levelled off.",
        floor_steps,
        below(FALLS),
    ),
    Claim(
        "The HF floor does not change with speed for IIB profiles.",
        "Over the speeds, the largest floor of HF with TR over the smallest is below 1.5.",
        floor_spreads,
        below(1.5),
    ),
    Claim(
        "TBC-NP does equally well on IIA and IIB.",
        "Its peaks on a IIA profile and on the matching IIB profile are within a factor of 2.",
        twins(["TBC-NP-BDF1", "TBC-NP-TR"], "IIA", "IIB"),
        below(2),
    ),
    Claim(
        "Chirped-Gaussian and Hermite-Gaussian results are alike.",
        "The peaks on a CG profile and on the matching HG profile are within a factor of 2.",
        twins(EIGHT, "CG", "HG"),
        below(2),
    ),
    Claim(
        "Faster profiles converge better.",
        "The error at the largest nt, over that at the speed before, is below 1.",
        speed_steps,
        below(1),
    ),
    Claim(
        "The cost of a Padé step does not depend on nt, while CQ's grows.",
        "The median time of an added step in the upper half of the nt list, over that in the lower "
        "half, is within a factor of 1.2 of 1 for Padé and above 1.2 for CQ. The list must span a "
        "factor of 16.",
        cost_growth,
        lambda method, ratio: ratio > GROWS if "CQ" in method else 1 / GROWS < ratio < GROWS,
    ),
]


@dataclass(frozen=True)
class Verdict:
    claim: Claim
    figures: dict[str, float]

    @property
    def failures(self) -> dict[str, float]:
        return {at: x for at, x in self.figures.items() if not self.claim.passes(at, x)}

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
    return [
        Verdict(claim, {at: x for at, x in claim.measure(results) if np.isfinite(x)})
        for claim in CLAIMS
    ]
