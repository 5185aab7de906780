"""The Python interface. `tbc solve` takes the same two steps, `pose` and `simulate`."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import xarray
from numpy.typing import ArrayLike

from schrodinger_tbc.inputs.sources import Given
from schrodinger_tbc.runs.posing import pose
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
    points: int | Sequence[int] | None = None,
    domain: ArrayLike | None = None,
    pade_order: int | None = None,
    pade_scale: float | Literal["auto", "band"] | None = None,
    snapshots: ArrayLike = (),
    tolerance: float | None = None,
    samples: int | Sequence[int] | None = None,
    dimensions: int = 2,
    edges: str | Sequence[str] = "open",
    nonlinearity: float = 0.0,
    layer_points: int | None = None,
    outside: Literal["level"] | None = None,
) -> xarray.Dataset:
    """Solve i u_t + Δu = (V + g|u|²)u in a box that waves leave freely.

    Give `initial`, or a `speed` with a built-in `profile` or your own `packets`. The field and
    the `potential` are each a formula, a function of the arrays (x1, x2, …), an array with axis x1
    first that spans `domain`, an xarray object with coordinates, or a file. A potential may also
    depend on `t`. `domain` defaults to their coordinates, or else to (−10, 10) on each axis.

    With a `tolerance`, the solver chooses its own resolution, `points` is the most that it may use,
    and the result has `error_estimate` and `outflow`. Without one, 2D runs have 200 points an axis
    and the Padé order 30. `samples` puts the snapshots on an even grid. `edges` is "open", "wall",
    "periodic" or a pair of ends like "wall,open", for all axes or for each. `layer_points` is
    the number of extra unknowns on each side of the methods PML-EXP and CAP-FFT.

    Outside the box the potential keeps its boundary values. With a tolerance you are warned if its
    formula or function says otherwise and that matters, unless `outside` is "level".

    Returns what `tbc solve` writes. Raises InputError for bad input, and RunError if the work
    cannot be finished. Issues an AccuracyWarning where something limits the accuracy.
    """
    given = {name: value for name, value in locals().items() if value is not None}
    posed = pose(given, given.pop("initial", None), given.pop("potential", None))
    return simulate(posed, show_progress=bool(posed.settings.goal)).to_xarray()


def open_run(path: str | os.PathLike[str]) -> xarray.Dataset:
    """Load a run's file. If it has snapshots, `u` is the complex field on (snapshot, x1, …)."""
    run = read_run(Path(path)).to_xarray()
    if "u_real" in run:
        run["u"] = (run.u_real + 1j * run.u_imag).assign_attrs(long_name="field", units="1")
    return run
