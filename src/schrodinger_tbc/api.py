"""The Python interface. `tbc solve` takes the same two steps, `pose` and `simulate`."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import xarray
from numpy.typing import ArrayLike

from schrodinger_tbc.inputs.sources import Given
from schrodinger_tbc.runs.posing import pose
from schrodinger_tbc.runs.run_file import read_run
from schrodinger_tbc.runs.simulate import simulate

Values = ArrayLike | Mapping[str, Any]
"""Numbers, or a range such as dict(first=1, last=100, count=50, scale="log")."""
Units = Literal["atomic"] | Mapping[str, Any]
Force = str | float | Callable[..., ArrayLike]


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
    energies: Values | None = None,
    wavenumbers: Sequence[Values] | Values | None = None,
    observables: Mapping[str, Given] | None = None,
    overlaps: Mapping[str, Given] | None = None,
    force: Force | Sequence[Force] | None = None,
    units: Units | None = None,
    index: Given | None = None,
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


def modes(
    *,
    potential: Given | None = None,
    count: int = 1,
    near: complex | None = None,
    tolerance: float = 1e-6,
    dimensions: int = 2,
    domain: ArrayLike | None = None,
    edges: str | Sequence[str] = "open",
    samples: int | Sequence[int] | None = None,
    points: int | Sequence[int] | None = None,
    outside: Literal["level"] | None = None,
    units: Units | None = None,
    index: Given | None = None,
) -> xarray.Dataset:
    """Find solutions of −Δu + Vu = Eu that decay or radiate outside a box.

    Parameters
    ----------
    potential
        V, as for `solve`. It must not depend on t. The box need only hold it, and not the modes.
    count
        How many modes to find. If there are fewer, you get those, with a warning.
    near
        Find the modes nearest to this energy, bound or leaking, and the nearest first. Without it
        you get the lowest bound states, in rising order.
    tolerance
        For each eigenvalue, as a share of |E|, or of its kinetic energy if that is larger.
    dimensions, domain, edges, samples, outside
        As for `solve`.
    points
        The most that the result may have on an axis.

    Returns
    -------
    xarray.Dataset
        What `tbc modes` writes: `eigenvalue_real`, `eigenvalue_imag` and `error_estimate` for each
        `mode`, and its field as `u_real` and `u_imag`. It raises and warns as `solve` does.
    """
    given = {name: value for name, value in locals().items() if value is not None}
    from schrodinger_tbc.runs.modes import pose_modes, search_modes  # A solve does without them.

    return search_modes(pose_modes(given, given.pop("potential", None))).to_xarray()


def open_run(path: str | os.PathLike[str]) -> xarray.Dataset:
    """Load the file of a run or of modes. `u` is the complex field, if the file has one."""
    run = read_run(Path(path)).to_xarray()
    if "u_real" in run:
        run["u"] = (run.u_real + 1j * run.u_imag).assign_attrs(run.u_real.attrs, long_name="field")
    return run
