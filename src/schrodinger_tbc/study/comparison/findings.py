"""The sections of a report that compare methods: findings, claims, boundaries and slopes."""

from collections import Counter, defaultdict
from itertools import compress, product

import numpy as np
from xarray import Dataset

from schrodinger_tbc.study.comparison.claims import TIE, Verdict, is_the_papers
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.markdown import cell, escape, span, table

LEVELS = 1e-2, 1e-5, 1e-8
OWN_GRID = "This is not the paper's study, so its verdicts concern its own grid only."


def findings_section(study: Study, summary: Dataset, verdicts: list[Verdict]) -> list[str]:
    rows = []
    for name in study.methods:
        own = summary.sel(method_name=name)
        slopes, floors = own.slope.values.ravel(), own.floor.values.ravel()
        fitted = f"{np.isfinite(slopes).sum()} of {slopes.size}"
        finest = span(own.max_error.isel(nt=-1).values.ravel(), ".1e")
        peaks = own.reflection.max("reflection_time").values.ravel() if "reflection" in own else []
        rows.append(
            [
                escape(name),
                span(slopes, ".2f"),
                fitted,
                span(floors, ".1e"),
                finest,
                span(peaks, ".1e"),
            ]
        )
    numbers = defaultdict(list)
    for number, verdict in enumerate(verdicts, 1):
        if verdict.figures:
            numbers[verdict.outcome].append(
                f"{number}{f' ({verdict.unjudged})' * bool(verdict.unjudged)}"
            )
    outcomes = filter(numbers.__contains__, ["holds", "holds in part", "fails"])
    tallies = "; ".join(f"**{outcome}**: {', '.join(numbers[outcome])}" for outcome in outcomes)
    caveat = "" if is_the_papers(study) else f" {OWN_GRID}"
    names = ["method", "slope", "curves fitted", "floor", f"error at nt = {int(summary.nt[-1])}"]
    names.append("the boundary's own error")
    has_slopes, has_floors = bool(summary.slope.count()), has_floor(summary)
    shown = [True, has_slopes, has_slopes, has_floors, True, "reflection" in summary]
    return [
        "## Findings",
        f"Verdicts on [the paper's claims](#the-papers-claims): {tallies}.{caveat}" * bool(numbers),
        "Over all profiles and speeds, from [summary.nc](summary.nc):",
        table(list(compress(names, shown)), [list(compress(row, shown)) for row in rows]),
    ]


def references_section(summary: Dataset) -> list[str]:
    if "reference_error" not in summary:
        return []
    own, hidden = summary.reference_error.values, int(summary.within_reference_error.sum())
    return [
        "The problems without an exact solution are judged against solves to a tolerance, whose "
        f"own errors are estimated at {span(own[own > 0], '.1e')}."
        + f" The errors of {hidden} runs are not above those. They are drawn as open circles, and "
        "are left out of the fits." * bool(hidden)
    ]


def has_floor(summary: Dataset) -> bool:
    """One nt cannot show any."""
    return bool(summary.floor.count()) and summary.sizes["nt"] > 1


def claims_section(study: Study, verdicts: list[Verdict]) -> list[str]:
    if not any(verdict.figures for verdict in verdicts):
        return []
    rows = [
        (number, v.claim.statement, v.claim.section, v.claim.scope, f"**{v.outcome}**", tally(v))
        for number, v in enumerate(verdicts, 1)
    ]
    details = [f"{n}. {v.claim.criterion} {evidence(v)}" for n, v in enumerate(verdicts, 1)]
    rules = (
        "A claim holds if all its comparisons pass, holds in part if at least half do, and fails "
        f"otherwise. Where it ranks two errors, those within {TIE - 1:.0%} are a tie, and pass. "
        "A *peak* is the largest error of the evolution run. The criteria and figures:"
    )
    return [
        "## The paper's claims",
        "" if is_the_papers(study) else OWN_GRID,
        table(["", "claim", "section", "scope", "verdict", "comparisons passed"], rows),
        rules,
        "\n".join(details),
    ]


def tally(verdict: Verdict) -> str:
    count, ties = len(verdict.figures), f", {verdict.ties} as ties" * bool(verdict.ties)
    rest = f"; {verdict.unjudged}" * bool(verdict.unjudged)
    return f"{count - len(verdict.failures)} of {count}{ties}{rest}" if count else "–"


def evidence(verdict: Verdict) -> str:
    if not (values := list(verdict.figures.values())):
        return "This study lacks the runs."
    text = f"Measured: {span(values, '.3g')}, median {np.median(values):.3g}."
    if worst := sorted(verdict.failures.items(), key=lambda item: -item[1])[:4]:
        text += " Largest misses: " + "; ".join(f"{x:.3g} ({at})" for at, x in worst) + "."
    if verdict.claim.aside and (aside := verdict.aside):
        passed = sum(x < verdict.claim.limit for x in aside)
        text += (
            f" *Our own observation, beyond the claim:* {verdict.claim.aside[0]} is "
            f"{span(aside, '.3g')}, and meets the same limit in {passed} of {len(aside)}."
        )
    return text


def boundaries_table(summary: Dataset) -> list[str]:
    def cheapest(curve: Dataset, level: float) -> str:
        if not (reached := np.flatnonzero(curve.boundary_error <= level)).size:
            return "–"
        first = curve.isel(extra_unknowns=reached[0])
        return f"{int(first.extra_unknowns)} ({float(first.boundary_seconds):.2f} s)"

    names, rows = summary.boundary.values.tolist(), []
    for profile, speed, level in product(summary.profile.values, summary.speed.values, LEVELS):
        case = summary.sel(profile=profile, speed=speed)
        found = [cheapest(case.sel(boundary=name), level) for name in names]
        rows.append([escape(profile), f"{speed:g}", f"{level:.0e}", *found])
    return [
        "The fewest extra unknowns a side that reach an error, with that run's time. A dash means "
        "that no run does. *Unscaled* is the paper's Padé approximant.",
        table(["profile", "speed", "error", *names], rows),
    ]


def slopes_section(summary: Dataset) -> list[str]:
    def by_case(name: str, style: str) -> str:
        rows = [
            [escape(p), f"{c:g}", *(cell(x, style) for x in summary[name].loc[:, p, c].values)]
            for p, c in product(summary.profile.values, summary.speed.values)
        ]
        return table(["profile", "speed", *summary.method_name.values], rows)

    notes = Counter(note for text in summary.note.values.flat if text for note in text.split("; "))
    slopes = [
        "## Slopes",
        "The slope of log(max_error) against log(Δt) on each curve's straight part. A dash means "
        "that the curve has none. Each fit's window and note are in [slopes.csv](slopes.csv).",
        by_case("slope", ".2f"),
        table(["note", "fits"], notes.most_common()) if notes else "",
    ]
    floors = [
        "## Floors",
        "The error at which a curve levels off, if it does:",
        by_case("floor", ".1e"),
    ]
    return slopes * bool(summary.slope.count()) + floors * has_floor(summary)
