"""A scan's final values, against its parameters."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray
from xarray import DataArray, Dataset

from schrodinger_tbc.figures import style
from schrodinger_tbc.figures.fields import time_symbol
from schrodinger_tbc.figures.panels import panel_grid

MAX_CURVES = 6
"""With more values of the second parameter, the picture is a map."""
MISSED: dict[str, Any] = {
    "marker": "x",
    "color": style.RED,
    "linestyle": "none",
    "markersize": 9,
    "zorder": 9,
    "clip_on": False,
    "in_layout": False,
}
FAILED: dict[str, Any] = MISSED | {"marker": "^", "color": "black", "markersize": 7}
CROWDED = 0.11
"""If half of the values lie within this share of their range, the axis is logarithmic."""


def held_at_middles(scan: Dataset, most: int) -> tuple[Dataset, list[str], str]:
    """But for so many parameters, which have most values. With those, and words for the rest."""
    names = sorted(map(str, scan.solve_seconds.dims), key=lambda name: -scan.sizes[name])
    shown = names[:1] + [name for name in names[1:most] if scan.sizes[name] > 1]
    part = scan.isel({name: scan.sizes[name] // 2 for name in names if name not in shown})
    return part, shown, "".join(f", {n} = {float(part[n]):g}" for n in names if n not in shown)


def final_outflow(scan: Dataset) -> Figure:
    return final_values(scan, scan.outflow, "outflow", "share that has left")


def final_expectations(scan: Dataset) -> Figure:
    return final_values(scan, scan.expectation, "expectations", "expectation")


def overlap_shares(result: Dataset) -> DataArray:
    return result.overlap_real**2 + result.overlap_imag**2


def final_overlaps(scan: Dataset) -> Figure:
    return final_values(scan, overlap_shares(scan), "overlaps", "share in the state")


def final_values(scan: Dataset, values: DataArray, subject: str, label: str) -> Figure:
    """With a panel for each side, observable or state."""
    part, shown, fixed = held_at_middles(scan.assign({"drawn values": values}), 2)
    (kind,), is_series = set(values.dims) - {*scan.solve_seconds.dims, "time"}, "time" in part.dims
    part = (part.isel(time=-1) if is_series else part).transpose(*shown, ...)
    values, missed = part["drawn values"], part.error_estimate > part.tolerance
    names = part[kind].values.tolist()
    end = " by t_max" * ("energy" in scan)
    if is_series:
        end = f" by {time_symbol(part.time)[1]} = {style.quantity(part.time)}"

    figure, panels = panel_grid(len(names) if shown else 1, 2, shares_y=kind == "side")
    figure.suptitle(f"{scan.attrs['name']}: {subject}{end}{fixed}", parse_math=False)
    if not shown:
        panels[0].bar(
            list(map(style.plain, names)), values, color=style.RED if missed else style.BLUE
        )
        return figure
    is_map = len(shown) == 2 and part.sizes[shown[1]] > MAX_CURVES
    for axes, name in zip(panels, names, strict=True):
        axes.set_title(TITLES.get(kind, style.plain)(name))
        axes.set_xlabel(shown[0], parse_math=False)
        (draw_map if is_map else draw_curves)(axes, values.sel({kind: name}), missed)
        axes.set_ylabel(shown[1] if is_map else label, parse_math=not is_map)
        if kind == "side":
            axes.label_outer()
    handles = [line for line in panels[0].lines if not str(line.get_label()).startswith("_")]
    if missed.any():
        handles.append(Line2D([], [], label="missed its tolerance", **MISSED))
    if part.error_estimate.isnull().any():
        handles.append(Line2D([], [], label="failed", **FAILED))
    if handles:
        figure.legend(handles=handles, loc="outside lower center", ncols=min(len(handles), 4))
    return figure


def side_title(side: str) -> str:
    return f"side $x_{side[1]}{side[2]}$"


TITLES: dict[Any, Callable[[str], str]] = {"side": side_title, "way out": str}
"""Of the panels whose names are not the user's own."""


def scale_for(values: NDArray) -> dict[str, Any]:
    """Matplotlib's, for ascending values. Beside 0 or with both signs it is linear near 0."""
    sizes = abs(values[values != 0])
    if len(values) < 3 or np.median(sizes) > CROWDED * np.ptp(values):
        return {"value": "linear"}
    return {"value": "log"} if values[0] > 0 else {"value": "symlog", "linthresh": sizes.min()}


def cell_edges(axis: Axis, values: NDArray) -> NDArray:
    """Midway between the values, on the axis's own scale."""
    scale = axis.get_transform()
    x = scale.transform(values)
    middles = (x[1:] + x[:-1]) / 2
    return scale.inverted().transform(
        np.r_[2 * x[0] - middles[0], middles, 2 * x[-1] - middles[-1]]
    )


def draw_curves(axes: Axes, values: DataArray, missed: DataArray) -> None:
    x, curves = values[values.dims[0]].values, values.values.reshape(len(values), -1).T
    labels = [
        f"{dim} = {text}"
        for dim in values.dims[1:]
        for text in style.distinct_numbers(values[dim].values.tolist())
    ]
    colours = colormaps["viridis"](np.linspace(0.15, 0.8, len(curves)))
    for curve, label, colour in zip(curves, labels or ["_"], colours, strict=True):
        axes.plot(x, curve, ".-", color=colour, label=label)
    where = np.nonzero(missed.values)
    axes.plot(x[where[0]], values.values[where], **MISSED)
    failed = x[np.nonzero(np.isnan(values.values))[0]]
    axes.plot(failed, np.zeros_like(failed), transform=axes.get_xaxis_transform(), **FAILED)
    axes.set_xscale(**scale_for(x))


def draw_map(axes: Axes, values: DataArray, missed: DataArray) -> None:
    x, y = (values[dim].values for dim in values.dims)
    axes.set_xscale(**scale_for(x))
    axes.set_yscale(**scale_for(y))
    edges = cell_edges(axes.xaxis, x), cell_edges(axes.yaxis, y)
    mesh = axes.pcolormesh(*edges, values.values.T, rasterized=True)
    across, up = np.nonzero(np.isnan(values.values))
    axes.plot(x[across], y[up], **FAILED)
    axes.figure.colorbar(mesh, ax=axes)
    across, up = np.nonzero(missed.values)
    axes.plot(x[across], y[up], **MISSED)
    axes.grid(False)
