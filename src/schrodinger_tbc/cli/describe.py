"""`tbc show` and `tbc methods`."""

from pathlib import Path

import numpy as np

from schrodinger_tbc.methods.catalogue import METHODS
from schrodinger_tbc.runs.run_file import read_run


def show(run: Path) -> None:
    record = read_run(run)
    attrs = record.attrs
    hidden = "kind", "solve_seconds", "snapshots"
    rows = {name: spell(value) for name, value in attrs.items() if name not in hidden}
    if "snapshot" in record.variables:
        times = record["snapshot"]
        many = f"{len(times)}, from {times[0]:g} to {times[-1]:g}"
        rows["snapshots"] = many if len(times) > 8 else spell(times)
    rows["maximum error"] = "unknown: there is no exact solution"
    if "error" in record.variables:
        worst = record["time"][record["error"].argmax()]
        rows["maximum error"] = f"{record['max_error']:.4e} at t = {worst:g}"
    rows["energy left"] = f"{record['energy'][-1]:.4e}"
    rows["time taken"] = f"{attrs['solve_seconds']:.2f} s"
    for name, text in rows.items():
        print(f"{name:<16} {text}")


def spell(value: object) -> str:
    return value if isinstance(value, str) else " ".join(f"{x:.10g}" for x in np.ravel(value))  # type: ignore[call-overload]


def methods() -> None:
    print(f"{'method':<13}{'order':<7}choose it for")
    for name, method in METHODS.items():
        print(f"{name:<13}{method.order or 'exact':<7}{method.advice}")
