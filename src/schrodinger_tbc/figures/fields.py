"""Panels that show a run's field: as a curve, as a plane, or as three central slices."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import PowerNorm
from matplotlib.ticker import EngFormatter
from xarray import DataArray, Dataset

from schrodinger_tbc.figures import style

LONGEST_SHAPE = 4
"""A box that is more oblong than this is not drawn to scale."""


def modulus(run: Dataset) -> DataArray:
    return abs(run.u_real + 1j * run.u_imag)


def label(dim: object) -> str:
    return "time $t$" if dim == "snapshot" else f"$x_{str(dim)[1]}$"


def colours(largest: float) -> ScalarMappable:
    """A spreading wave soon fades, so colour follows the square root."""
    return ScalarMappable(PowerNorm(0.5, 0, largest), "viridis")


def potential_at(run: Dataset, index: int) -> DataArray | None:
    if "potential" not in run:
        return None
    return run.potential.isel(snapshot=index, missing_dims="ignore")


def views(values: DataArray) -> list[DataArray]:
    """A plane itself, or a volume's three slices through the middle of the box."""
    if values.ndim == 2:
        return [values]
    middles = {dim: float(values[dim][[0, -1]].mean()) for dim in values.dims}
    return [
        values.interp({dim: x for dim, x in middles.items() if dim not in kept})
        for kept in combinations(values.dims, 2)
    ]


def draw_plane(
    axes: Axes, size: DataArray, potential: DataArray | None, scale: ScalarMappable
) -> None:
    """With the potential's outline, halfway up its range."""
    across, up = (size[dim].values for dim in size.dims)
    # Blending two snapshots would show a field that never was.
    shading: Literal["nearest", "gouraud"] = "nearest" if "snapshot" in size.dims else "gouraud"
    axes.pcolormesh(across, up, size.values.T, shading=shading, rasterized=True).norm = scale.norm
    if potential is not None and np.ptp(values := potential.values):
        middle = (values.min() + values.max()) / 2
        axes.contour(across, up, values.T, [middle], colors="white", linewidths=0.7, linestyles="-")
    axes.set(xlabel=label(size.dims[0]), ylabel=label(size.dims[1]))
    for axis, x in ((axes.xaxis, across), (axes.yaxis, up)):
        if not 1e-3 < abs(x).max() < 1e5:  # A common factor would run into the title.
            axis.set_major_formatter(EngFormatter(sep=""))
    axes.set(xlim=across[[0, -1]], ylim=up[[0, -1]])
    if "snapshot" not in size.dims:
        axes.set_box_aspect(np.clip(np.ptp(up) / np.ptp(across), 1 / LONGEST_SHAPE, LONGEST_SHAPE))


def draw_planes(panels: Sequence[Axes], run: Dataset, index: int, scale: ScalarMappable) -> None:
    """One snapshot's views, one to a panel."""
    sizes, potential = views(modulus(run.isel(snapshot=index))), potential_at(run, index)
    outlines = [None] * len(sizes) if potential is None else views(potential)
    for axes, size, outline in zip(panels, sizes, outlines, strict=True):
        draw_plane(axes, size, outline, scale)


def curve_painter(axes: Axes, run: Dataset) -> Callable[[int], None]:
    """Set the axes up for |u| in 1D. The result shades the potential of a snapshot behind it."""
    axes.set(xlabel=label("x1"), ylabel="$|u|$", xlim=run.x1.values[[0, -1]])
    axes.set_ylim(0, 1.05 * float(modulus(run).max()))
    if "potential" not in run or not np.ptp(run.potential.values):
        return lambda index: None
    behind = axes.twinx()
    low, high = min(float(run.potential.min()), 0), max(float(run.potential.max()), 0)
    behind.set(ylabel="potential (grey)", ylim=(low, high + 0.05 * (high - low)))
    axes.set_zorder(behind.get_zorder() + 1)
    axes.patch.set_visible(False)

    def shade(index: int) -> None:
        for old in list(behind.collections):
            old.remove()
        values = run.potential.isel(snapshot=index, missing_dims="ignore")
        behind.fill_between(run.x1, values, color=style.PALE)

    return shade
