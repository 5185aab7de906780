"""`tbc show` and `tbc methods`."""

from pathlib import Path

import numpy as np

from schrodinger_tbc.cli.tables import print_table
from schrodinger_tbc.files.netcdf import Record
from schrodinger_tbc.methods.catalogue import METHODS
from schrodinger_tbc.runs.run_file import read_run

MEASURED = {
    "length": ["domain"],
    "time": ["t_max", "dt", "time_step", "snapshots"],
    "energy": ["threshold"],
}
"""The rows that have a unit, by its kind."""


def show(run: Path) -> None:
    record = read_run(run)
    attrs, is_run = record.attrs, record.attrs["kind"] == "run"
    hidden = "kind", "solve_seconds", "cpu_seconds", "snapshots", "warnings"
    rows = {name: spell(value) for name, value in attrs.items() if name not in hidden}
    rows |= results(record) if is_run else thresholds(record)
    for kind, names in MEASURED.items():
        if unit := attrs.get(f"{kind}_unit"):
            rows |= {name: f"{rows[name]} {unit}" for name in names if name in rows}
    rows["time taken"] = f"{attrs['solve_seconds']:.2f} s"
    for name, text in rows.items():
        print(f"{name:<16} {text}")
    for warning in attrs.get("warnings", "").splitlines():
        print(f"{'warning':<16} {warning}")
    if not is_run:
        print_table(record)


def thresholds(found: Record) -> dict[str, str]:
    values = found.variables.get("threshold") or found.variables.get("channel_threshold")
    return {"threshold": spell(values.data)} if values else {}


def results(record: Record) -> dict[str, str]:
    rows: dict[str, str] = {}
    if "snapshot" in record.variables:
        times = record["snapshot"]
        many = f"{len(times)}, from {times[0]:g} to {times[-1]:g}"
        rows["snapshots"] = many if len(times) > 8 else spell(times)
    rows["maximum error"] = "unknown: there is no exact solution"
    if "error" in record.variables:
        worst = record["time"][record["error"].argmax()]
        rows["maximum error"] = f"{record['max_error']:.4e} at t = {worst:g}"
    if "error_estimate" in record.variables:
        rows["error estimate"] = f"{record['error_estimate']:.2e}"
    for part in ("space", "boundary", "time", "input"):
        if f"error_{part}" in record.variables:
            rows[f"  from {part}"] = f"{record[f'error_{part}']:.2e}"
    rows["energy left"] = f"{record['energy'][-1]:.4e}"
    if "outflow" in record.variables:
        digits = round(-np.log10(record.attrs["tolerance"])) + 1
        for side, share in zip(record["side"], record["outflow"][:, -1], strict=True):
            rows[f"outflow {side}"] = f"{round(share, digits) + 0:.{digits}f}"
    return rows | answers(record)


def answers(record: Record) -> dict[str, str]:
    """The last value of each series."""
    rows: dict[str, str] = {}
    if "expectation" in record.variables:
        pairs = zip(record["observable"], record["expectation"][:, -1], strict=True)
        rows |= {f"last <{name}>": f"{value:.8g}" for name, value in pairs}
    if "overlap_real" in record.variables:
        shares = record["overlap_real"][:, -1] ** 2 + record["overlap_imag"][:, -1] ** 2
        pairs = zip(record["state"], shares, strict=True)
        rows |= {f"left in {name}": f"{share:.8g}" for name, share in pairs}
    return rows


def spell(value: object) -> str:
    return value if isinstance(value, str) else " ".join(f"{x:.10g}" for x in np.ravel(value))  # type: ignore[call-overload]


def methods() -> None:
    print(f"{'method':<13}{'order':<7}choose it for")
    for name, method in METHODS.items():
        print(f"{name:<13}{method.order or 'exact':<7}{method.advice}")
