"""Contours of the field's logarithm, with the exact solution beside the methods."""

import math

import numpy as np
from matplotlib.figure import Figure
from xarray import DataArray

DECADES = 6
MAX_METHODS = 5
"""Side by side. More go on in a further band, which starts with the exact solution again."""


def contours(exact: DataArray, methods: dict[str, DataArray], scale: float) -> Figure:
    """`exact` and each method's entry hold |u| on (snapshot, x1, x2)."""
    x1, x2, times = exact.x1.values, exact.x2.values, exact.snapshot.values
    bands = np.array_split(list(methods), math.ceil(len(methods) / MAX_METHODS))
    columns, aspect = 1 + len(bands[0]), float(np.clip(np.ptp(x2) / np.ptp(x1), 0.3, 2))
    side = max(1.6, 7 / columns)
    height = len(bands) * (len(times) * (side * aspect + 0.05) + 0.75)
    figure = Figure(figsize=(side * columns + 1.5, height))
    top = math.ceil(2 * np.log10(max(float(exact.max()), 1e-300))) / 2
    levels = np.linspace(top - DECADES, top, 2 * DECADES + 1)
    label = rf"{scale:g} $\log_{{10}}|u|$".removeprefix("1 ")
    for band, place in zip(bands, figure.add_gridspec(len(bands), 1), strict=True):  # type: ignore[call-overload]
        part = figure.add_subfigure(place)
        grid = part.subplots(len(times), columns, sharex=True, sharey=True, squeeze=False)
        fields = {"exact": exact} | {str(name): methods[name] for name in band}
        for column, (name, sizes) in zip(grid.T, fields.items(), strict=False):
            for axes, size in zip(column, sizes, strict=True):
                decades = np.log10(size.values.T.clip(10 ** (levels[0] - 1)))
                filled = axes.contourf(
                    size.x1, size.x2, scale * decades, scale * levels, cmap="viridis", extend="both"
                )
                filled.set_rasterized(True)
                axes.set_box_aspect(aspect)
                axes.locator_params(nbins=4, prune="both")
            column[0].set_title(name)
            column[-1].set_xlabel("$x_1$")
        for axes, time in zip(grid[:, 0], times, strict=True):
            axes.set_ylabel(f"$t$ = {time:.3g}\n$x_2$")
        for axes in grid[:, len(fields) :].ravel():
            axes.set_axis_off()
        part.colorbar(filled, ax=grid, label=label, aspect=30, pad=0.02)
    return figure
