"""A study on one Markdown page: settings, claims, slopes and figures."""

import math
import re
from collections.abc import Iterable, Sequence
from urllib.parse import quote

import numpy as np
import yaml
from xarray import Dataset

from schrodinger_tbc.study.claims import Verdict, judge
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.gallery import gallery
from schrodinger_tbc.study.jobs import left_out
from schrodinger_tbc.study.slope_table import slope_rows


def report(study: Study, summary: Dataset) -> str:
    settings = {"name": study.name} | {k: v for k, v in study.model_dump(mode="json").items() if v}
    if not (study.sweeps.pade_order or study.sweeps.points):
        del settings["sweeps"]
    listing = yaml.safe_dump(settings, default_flow_style=None, sort_keys=False, allow_unicode=True)
    parts = [
        f"# Study: {escape(study.name)}",
        "Transparent boundary conditions for i u_t + Δu = 0, after "
        "[arXiv:2405.16291](https://arxiv.org/abs/2405.16291), computed by schrodinger-tbc "
        f"{summary.package_version}. The numbers are in [summary.nc](summary.nc) and "
        "[slopes.csv](slopes.csv).",
        "## Settings",
        f"```yaml\n{listing}```",
        left_out(study),
        *claims_section(judge(summary)),
        *slopes_section(summary),
        "## Figures",
    ]
    for name, exhibit in gallery(study).items():
        parts += [f"![{escape(name)}](figures/{quote(name)}.png)", escape(exhibit.caption)]
    return "\n\n".join(filter(None, parts)) + "\n"


def claims_section(verdicts: list[Verdict]) -> list[str]:
    rows = [
        (number, v.claim.statement, f"**{v.outcome}**", tally(v))
        for number, v in enumerate(verdicts, 1)
    ]
    details = [f"{n}. {v.claim.criterion} {evidence(v)}" for n, v in enumerate(verdicts, 1)]
    return [
        "## The paper's claims",
        table(["", "claim", "verdict", "comparisons passed"], rows),
        "A claim holds if all its comparisons pass, holds in part if at least half do, and fails "
        "otherwise. A *peak* is the largest error of the evolution run. The criteria and figures:",
        "\n".join(details),
    ]


def tally(verdict: Verdict) -> str:
    count = len(verdict.figures)
    return f"{count - len(verdict.failures)} of {count}" if count else "–"


def evidence(verdict: Verdict) -> str:
    if not verdict.figures:
        return "This study lacks the runs."
    values = list(verdict.figures.values())
    text = f"Measured: {min(values):.3g} to {max(values):.3g}, median {np.median(values):.3g}."
    if worst := sorted(verdict.failures.items(), key=lambda item: -item[1])[:4]:
        text += " Largest misses: " + "; ".join(f"{x:.3g} ({at})" for at, x in worst) + "."
    return text


def slopes_section(summary: Dataset) -> list[str]:
    methods = summary.method_name.values.tolist()
    cases = [(p, c) for p in summary.profile.values.tolist() for c in summary.speed.values.tolist()]

    def by_case(name: str, style: str) -> str:
        rows = [
            [escape(p), f"{c:g}", *(cell(x, style) for x in summary[name].loc[:, p, c].values)]
            for p, c in cases
        ]
        return table(["profile", "speed", *methods], rows)

    details = [
        [
            method,
            escape(profile),
            f"{speed:g}",
            f"{cell(first, '.0f')} to {cell(last, '.0f')}",
            note,
        ]
        for method, profile, speed, _, _, first, last, _, note in slope_rows(summary)
        if note
    ]
    return [
        "## Slopes",
        "The slope of log(max_error) against log(Δt) on each curve's straight part. A dash means "
        "that the curve has none.",
        by_case("slope", ".2f"),
        "The error floor, where a curve reaches one:",
        by_case("floor", ".1e"),
        "<details><summary>Notes on the fits</summary>",
        table(["method", "profile", "speed", "nt fitted", "note"], details).replace("– to –", "–"),
        "</details>",
    ]


def cell(value: float, style: str) -> str:
    return "–" if math.isnan(value) else format(value, style)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def escape(text: str) -> str:
    return re.sub(r"([_*`<>\[\]|])", r"\\\1", text)
