"""The comparisons between a summary's numbers on which the paper's claims are judged.

Only the paper's eight methods and four profiles take part. A *peak* is the largest error of the
evolution run. A comparison that lacks a run, or a fit, is not made.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise, product

import numpy as np
from xarray import Dataset

from schrodinger_tbc.methods.catalogue import METHODS, TBC_CQ
from schrodinger_tbc.problems.profiles import PROFILES

EIGHT = [name for name, method in METHODS.items() if method.scheme and method.family != TBC_CQ]
HF = [name for name in EIGHT if not METHODS[name].family.is_exact]
HF_TR = "HF-CQ-TR", "HF-CP-TR"
IIA, IIB = ("CG-IIA", "HG-IIA"), ("CG-IIB", "HG-IIB")
FALLS = 0.9
LEAST_SECONDS, LEAST_SPAN = 0.5, 8
"""Shorter runs, or a shorter range of nt, say nothing about how the cost of a step grows."""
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


def curves_without_slopes(get: Results) -> str:
    curves = int(get.data.max_error.notnull().any("nt").sum())
    left_out = curves - int(get.data.slope.count())
    return f"{left_out} of {curves} curves have no straight part, and are left out" * bool(left_out)


def floor_steps(get: Results) -> Measures:
    for method, profile, (slow, fast) in product(HF_TR, IIA, pairwise(get.speeds)):
        before = get("floor", method, profile, slow)
        ratio, bound = (get(name, method, profile, fast) / before for name in ("floor", "finest"))
        yield place(method, profile, slow, fast), bound if bound < FALLS else ratio


def floor_spreads(get: Results) -> Measures:
    for method, profile in product(HF_TR, IIB):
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


def speed_steps(methods: list[str], profiles: Iterable[str]) -> Callable[[Results], Measures]:
    def measure(get: Results) -> Measures:
        for method, profile, (slow, fast) in product(methods, profiles, pairwise(get.speeds)):
            before, after = (get("finest", method, profile, speed) for speed in (slow, fast))
            yield place(method, profile, slow, fast), after / before

    return measure


def cost_growth(methods: list[str]) -> Callable[[Results], Measures]:
    def measure(get: Results) -> Measures:
        for method in methods:
            seconds = get.data.get("cpu_seconds", get.data.solve_seconds).loc[method]
            seconds = seconds.stack(case=["profile", "speed"]).dropna("case", how="all")
            if not seconds.size:
                continue
            seconds = seconds.median("case")
            seconds = seconds[seconds >= LEAST_SECONDS]
            if seconds.size and seconds.nt[-1] >= LEAST_SPAN * seconds.nt[0]:
                each = seconds / (seconds.nt - 1)
                yield method, float(each[-1] / each[0])

    return measure
