"""A boundary's own error, against time and as maps."""

import math

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from xarray import DataArray, Dataset

from schrodinger_tbc.figures import style
from schrodinger_tbc.figures.panels import Panels, curves

LEAST = 1e-14
"""A smaller gap is rounding."""
MAX_METHODS, DECADES = 6, 3
"""Side by side, and in the colours of one map."""


def reflection(summary: Dataset) -> Figure:
    summary = summary.dropna("method_name", how="all", subset=["reflection"])
    panels = Panels(summary, "time $t$", "the boundary's own relative error")
    for axes, case in panels:
        for line, curve in curves(case):
            gaps = curve.reflection[1:].clip(min=LEAST)
            axes.plot(curve.reflection_time[1:], gaps, **line)
        axes.set(yscale="log", xlim=(0, float(summary.time[-1])))
    style.method_legend(panels.figure, summary)
    return panels.figure


def reflection_maps(maps: dict[str, DataArray]) -> Figure:
    """Each method has its own colours, as their errors lie many decades apart."""
    times = next(iter(maps.values())).snapshot.values
    bands = np.array_split(list(maps), math.ceil(len(maps) / MAX_METHODS))
    columns, side = len(bands[0]), max(1.8, 6 / len(bands[0]))
    figure = Figure(figsize=(side * columns + 1, len(bands) * (0.9 * side * len(times) + 1.5)))
    figure.suptitle("gap to the same scheme with an exact boundary, over the initial peak")
    for band, part in zip(bands, figure.subfigures(len(bands), 1, False).ravel(), strict=True):
        grid = part.subplots(len(times), columns, sharex=True, sharey=True, squeeze=False)
        for column, name in zip(grid.T, band, strict=False):
            top = max(float(maps[name].max()), LEAST)
            scale = LogNorm(top / 10**DECADES, top, clip=True)
            for axes, gap in zip(column, maps[name], strict=True):
                values = gap.values.T.clip(min=scale.vmin)
                mesh = axes.pcolormesh(
                    gap.x1, gap.x2, values, norm=scale, shading="gouraud", rasterized=True
                )
                axes.set_box_aspect(
                    float(np.clip(np.ptp(gap.x2.values) / np.ptp(gap.x1.values), 0.3, 2))
                )
                axes.locator_params(nbins=4, prune="both")
            column[0].set_title(name)
            column[-1].set_xlabel("$x_1$")
            part.colorbar(
                mesh, ax=column, location="bottom", aspect=12, shrink=0.85, pad=0.02
            ).ax.tick_params(labelsize=8)
        for axes, time in zip(grid[:, 0], times, strict=True):
            axes.set_ylabel(f"$t$ = {time:.3g}\n$x_2$")
        for axes in grid[:, len(band) :].ravel():
            axes.set_axis_off()
    return figure
