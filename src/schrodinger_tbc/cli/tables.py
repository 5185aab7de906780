"""The results of modes and of scattering, as tables of text."""

from collections.abc import Iterator

import numpy as np

from schrodinger_tbc.files.netcdf import Record

MOST_ROWS = 21
"""Of energies, if a file has them all."""


def print_table(found: Record, is_whole: bool = False) -> None:
    cells = list(mode_columns(found) if found.attrs["kind"] == "modes" else energy_columns(found))
    widths, rows = [max(map(len, column)) for column in cells], list(zip(*cells, strict=True))
    if is_thinned := "E" in found.variables and not is_whole and len(rows) > MOST_ROWS + 1:
        rows[1:] = [rows[j] for j in np.linspace(1, len(rows) - 1, MOST_ROWS).round().astype(int)]
    for row in rows:
        print("  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)))
    if is_thinned:
        print(f"These are {MOST_ROWS} of its {len(found['E']):,} energies.")


def column(record: Record, name: str, style: str) -> list[str]:
    unit = record.variables[name].units
    heading = name if unit in ("", "1") else f"{name} ({unit})"
    return [heading, *(format(x, style) for x in np.ravel(record[name]))]


def mode_columns(found: Record) -> Iterator[list[str]]:
    styles = {"eigenvalue_real": ".14g", "eigenvalue_imag": ".8g"}
    if "loss" in found.variables:
        styles = {"effective_index_real": ".12f", "effective_index_imag": ".6g", "loss": ".6g"}
    for name, style in ({"mode": "d"} | styles | {"error_estimate": ".1e"}).items():
        yield column(found, name, style)


def energy_columns(found: Record) -> Iterator[list[str]]:
    """The transmission is that from the first side through which a wave comes in."""
    digits = round(-np.log10(found.attrs["tolerance"])) + 1
    yield column(found, "E", ".12g")
    if "transmission" in found.variables:
        names, first = found["to_side"], found["open_channels"].any(axis=0).argmax()
        for to in np.flatnonzero(np.isin(names, found["channel_side"])):
            values = found["transmission"][:, to, first]
            yield [f"{names[first]} to {names[to]}", *(f"{x:.{digits}f}" for x in values)]
    for name in ("phase_shift", "cross_section", "absorption_cross_section"):
        if name in found.variables:
            yield column(found, name, f".{digits}f" if name == "phase_shift" else f".{digits}g")
    yield column(found, "error_estimate", ".1e")
