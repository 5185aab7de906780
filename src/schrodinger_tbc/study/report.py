"""A study on one Markdown page: warnings, scans, claims, slopes, figures and settings."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np
import yaml
from xarray import DataArray, Dataset

from schrodinger_tbc.files import netcdf
from schrodinger_tbc.methods.catalogue import METHODS
from schrodinger_tbc.study.claims import Verdict, judge
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.gallery import gallery
from schrodinger_tbc.study.jobs import Jobs, scan_path, summary_path
from schrodinger_tbc.study.slope_table import slope_rows
from schrodinger_tbc.values import text_of
from schrodinger_tbc.version import __version__

LEVELS = 1e-2, 1e-5, 1e-8


def report(study: Study) -> str:
    summary = netcdf.read(summary_path(study), "summary").to_xarray() if study.methods else None
    scans = {
        name: netcdf.read(Path(scan_path(study, name)), "scan").to_xarray() for name in study.scans
    }
    pictures = {
        name: f"![{escape(name)}](figures/{quote(name)}.png)\n\n{escape(exhibit.caption)}"
        for name, exhibit in gallery(study).items()
    }
    parts = [
        f"# Study: {escape(study.name)}",
        "Transparent boundary conditions for the Schrödinger equation, after "
        "[arXiv:2405.16291](https://arxiv.org/abs/2405.16291), computed by schrodinger-tbc "
        f"{__version__}.",
        *warnings_section(summary, scans),
    ]
    for name, scan in scans.items():
        parts += [*scan_section(scan), pictures.pop(f"outflow_{name}"), pictures.pop(f"run_{name}")]
    if summary is not None:
        if "boundary_error" in summary:
            figures = [pictures.pop(f"boundary_{name}") for name in ("unknowns", "time")]
            parts += ["## Boundaries", *figures, *boundaries_table(summary)]
        parts += [
            *claims_section(judge(summary)),
            *slopes_section(summary),
            Jobs(study).left_out or "",
        ]
    parts += ["## Figures", *pictures.values()] if pictures else []
    parts += ["## Settings", f"```yaml\n{listing(study)}```"]
    return "\n\n".join(filter(None, parts)) + "\n"


def listing(study: Study) -> str:
    given = study.model_dump(mode="json", exclude_none=True)
    if not study.methods:
        given = {"scans": given["scans"]}
    elif not any(METHODS[name].is_absorber for name in study.methods):
        del given["layer_points"]
    given["sweeps"] = {name: values for name, values in given.get("sweeps", {}).items() if values}
    settings = {"name": study.name} | {name: value for name, value in given.items() if value}
    return yaml.safe_dump(settings, default_flow_style=None, sort_keys=False, allow_unicode=True)


def warnings_section(summary: Dataset | None, scans: dict[str, Dataset]) -> list[str]:
    runs = defaultdict(list)
    if summary is not None and "warning_text" in summary:
        for path, text in zip(summary.warned_run.values, summary.warning_text.values, strict=True):
            runs[text].append(path)
    for name, scan in scans.items():
        for place, texts in cells(scan.warnings):
            for text in texts.splitlines():
                runs[text].append(", ".join([name, *place]))
    if not runs:
        return []
    rows = [(escape(text), len(paths), escape(paths[0])) for text, paths in runs.items()]
    return [
        "## Warnings",
        "Something other than the method limits these runs, so read their errors and floors with "
        "care.",
        table(["warning", "runs", "the first of them"], rows),
    ]


def cells(values: DataArray) -> Iterator[tuple[list[str], Any]]:
    """Each entry, with its parameters spelt out."""
    names = [[f"{dim} = {text_of(x)}" for x in values[dim].values] for dim in values.dims]
    return zip(map(list, product(*names)), values.values.ravel(), strict=True)


def scan_section(scan: Dataset) -> list[str]:
    name, estimates, tolerance = scan.attrs["name"], scan.error_estimate, scan.attrs["tolerance"]
    missed = [(", ".join(at), f"{x:.1e}") for at, x in cells(estimates) if x > tolerance]
    verdict = f"**{len(missed)} missed it.**" if missed else "All met it."
    rows = [(escape(place), estimate) for place, estimate in missed]
    return [
        f"## Scan: {escape(name)}",
        f"Runs: {estimates.size}, to the tolerance {tolerance:g}. {verdict} The largest error "
        f"estimate is {float(estimates.max()):.1e}. The numbers are in "
        f"[{escape(name)}.nc](scans/{quote(name)}.nc).",
        table(["missed its tolerance", "error estimate"], rows) if missed else "",
    ]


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
        "that the curve has none. The numbers are in [summary.nc](summary.nc) and "
        "[slopes.csv](slopes.csv).",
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
