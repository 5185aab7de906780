"""The Python interface. `tbc solve` takes the same two steps, `pose` and `simulate`."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import xarray
from numpy.typing import ArrayLike

from schrodinger_tbc.runs.problem import Given, pose
from schrodinger_tbc.runs.run_file import read_run
from schrodinger_tbc.runs.simulate import simulate


def solve(
    *,
    initial: Given | None = None,
    potential: Given | None = None,
    profile: str | None = None,
    packets: Sequence[Mapping[str, Any]] | None = None,
    speed: float | None = None,
    method: str = "TBC-NP-EXP",
    nt: int = 256,
    t_max: float = 5.0,
    points: int | Sequence[int] = (200, 200),
    domain: ArrayLike | None = None,
    pade_order: int = 30,
    pade_scale: float | Literal["auto"] | None = None,
    snapshots: ArrayLike = (),
) -> xarray.Dataset:
    """Solve i u_t + Δu = V u on a rectangle that waves leave freely.

    Give `initial`, or a `speed` with a built-in `profile` or your own `packets`. The field and
    the `potential` are each a function of the arrays (x1, x2), a 2D array with axis x1 first that
    spans `domain`, a DataArray with coordinates, or a file. Both must vanish at the boundary.
    `domain` defaults to their coordinates, or else to (−10, 10)².

    Returns what `tbc solve` writes. Raises InputError for bad input, and RunError if the result
    is not finite. Issues an AccuracyWarning where the input limits the accuracy.
    """
    options = {
        "profile": profile,
        "packets": packets,
        "speed": speed,
        "method": method,
        "nt": nt,
        "t_max": t_max,
        "points": points,
        "domain": domain,
        "pade_order": pade_order,
        "pade_scale": pade_scale,
        "snapshots": snapshots,
    }
    given = {name: value for name, value in options.items() if value is not None}
    return simulate(pose(given, initial, potential)).to_xarray()


def open_run(path: str | os.PathLike[str]) -> xarray.Dataset:
    """Load a run's file. If it has snapshots, `u` is the complex field on (snapshot, x1, x2)."""
    run = read_run(Path(path)).to_xarray()
    if "u_real" in run:
        run["u"] = (run.u_real + 1j * run.u_imag).assign_attrs(long_name="field", units="1")
    return run
