"""A scan's section of the report."""

from collections.abc import Iterator
from itertools import product
from typing import Any
from urllib.parse import quote

import numpy as np
from xarray import DataArray, Dataset

from schrodinger_tbc.study.markdown import escape, span, table
from schrodinger_tbc.study.scans.settings import failures_name
from schrodinger_tbc.values import text_of


def cells(values: DataArray) -> Iterator[tuple[list[str], Any]]:
    """Each entry, with its parameters spelt out."""
    names = []
    for dim in values.dims:
        own = values[dim].coords.items()
        columns = [[f"{key} = {text_of(x)}" for x in xs.values] for key, xs in own if xs.dims]
        names.append([*map(", ".join, zip(*columns, strict=True))])
    return zip(map(list, product(*names)), values.values.ravel(), strict=True)


def failures(scan: Dataset) -> list[tuple[str, str]]:
    """Each failed point's values, and its reason on one line."""
    name = failures_name(scan.dims)
    found = cells(scan[name]) if name in scan else []
    return [(", ".join(at) or "its run", " ".join(text.split())) for at, text in found if text]


def units_sentence(scan: Dataset) -> str:
    if "length_unit" not in scan.attrs:
        return ""
    length, time, energy = (escape(scan.attrs[f"{k}_unit"]) for k in ("length", "time", "energy"))
    if time == length:
        return f" Lengths, and distances along the beam, are in {length}."
    return f" Lengths are in {length}, times in {time} and energies in {energy}."


def scan_section(scan: Dataset) -> list[str]:
    name, estimates, tolerance = scan.attrs["name"], scan.error_estimate, scan.tolerance
    estimates = estimates.fillna(0).max(set(estimates.dims) - set(scan.solve_seconds.dims))
    missed = [
        (escape(", ".join(at)), f"{x:.1e}")
        for at, x in cells(estimates.where(estimates > tolerance, 0))
        if x
    ]
    failed = [(escape(place), escape(reason)) for place, reason in failures(scan)]
    verdicts = [f"**{len(failed)} failed.**"] * bool(failed)
    verdicts += [f"**{len(missed)} missed it.**"] * bool(missed)
    if len(failed) < estimates.size:
        verdicts += [] if missed else ["The rest met it." if failed else "All met it."]
        verdicts.append(f"The largest error estimate is {float(estimates.max()):.1e}.")
    return [
        f"## Scan: {escape(name)}",
        f"Runs: {estimates.size}, to the tolerance {span(np.ravel(tolerance), 'g')}. "
        f"{' '.join(verdicts)} The numbers are in "
        f"[{escape(name)}.nc](scans/{quote(name)}.nc).{units_sentence(scan)}",
        table(["failed", "reason"], failed) if failed else "",
        table(["missed its tolerance", "error estimate"], missed) if missed else "",
    ]
