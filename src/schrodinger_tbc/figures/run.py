"""One run: its snapshots over its time series."""

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure, SubFigure
from xarray import Dataset

from schrodinger_tbc.figures import answers, fields, style
from schrodinger_tbc.figures.modes import modes_overview
from schrodinger_tbc.figures.scattering import scattering_overview

STATIONARY = {"modes": modes_overview, "scattering": scattering_overview}
MAX_SNAPSHOTS = {1: 6, 2: 8, 3: 4}
"""By the number of axes. More are thinned evenly."""


def overview(run: Dataset) -> Figure:
    if other := STATIONARY.get(run.attrs.get("kind", "")):
        return other(run)
    count, dimensions = run.sizes.get("snapshot", 0), np.size(run.points)
    shown = np.linspace(0, count - 1, min(count, MAX_SNAPSHOTS[dimensions])).round().astype(int)
    rows = {1: 1.3, 2: math.ceil(len(shown) / 4), 3: 2.6}[dimensions] if count else 0
    panels = answers.panels_for(run)
    heights = [2.7 * rows] * bool(rows) + [3] + [3.2 * math.ceil(len(panels) / 2)] * bool(panels)
    figure = Figure(figsize=(10, 0.2 + sum(heights)))
    figure.suptitle(title(run), parse_math=False)
    places = iter(figure.subfigures(len(heights), 1, False, height_ratios=heights).ravel())
    if count:
        draw = {1: draw_curves, 2: draw_snapshots, 3: draw_slices}[dimensions]
        draw(next(places), run, shown.tolist())
    draw_series(next(places), run)
    for place in places:
        grid = place.add_gridspec(math.ceil(len(panels) / 2), min(len(panels), 2))
        for paint, cell in zip(panels, grid, strict=False):
            paint(place.add_subplot(cell), run)
    return figure


def draw_curves(figure: SubFigure, run: Dataset, shown: list[int]) -> None:
    """Beside them goes the whole history, if there is more than one snapshot."""
    size = fields.modulus(run)
    curves, *history = figure.subplots(1, 1 + (len(shown) > 1), squeeze=False)[0]
    fields.curve_painter(curves, run)(shown[-1])
    for index, colour in zip(
        shown, colormaps["plasma"](np.linspace(0, 0.85, len(shown))), strict=True
    ):
        curves.plot(
            run.x1, size[index], color=colour, linewidth=1.2, label=fields.time_labels(run)[index]
        )
    curves.legend(fontsize="small", handlelength=1)
    for axes in history:
        # The snapshot at t_max, which every run has, may be so late as to crowd all the others out.
        first, before, last = run.snapshot.values[[0, -2, -1]]
        kept = {"snapshot": slice(-1 if len(size) > 2 and last - before > before - first else None)}
        size, outline = size.isel(kept), fields.whole_potential(run.isel(kept))
        scale = fields.colours(float(size.max()))
        if outline is not None:
            outline = outline.broadcast_like(size).transpose("x1", ...)
        fields.draw_plane(axes, size.T, outline, scale)
        figure.colorbar(scale, ax=axes, label="$|u|$")


def draw_snapshots(figure: SubFigure, run: Dataset, shown: list[int]) -> None:
    scale = fields.colours(float(fields.modulus(run.isel(snapshot=shown)).max()))
    for axes, index in zip(fields.panel_rows(figure, len(shown)), shown, strict=True):
        fields.draw_planes([axes], run, index, scale)
        axes.set_title(fields.time_labels(run)[index])
    fields.tidy_labels(figure, is_volume=False)
    figure.colorbar(scale, ax=figure.axes, label="$|u|$")


def draw_slices(figure: SubFigure, run: Dataset, shown: list[int]) -> None:
    panels = figure.subplots(3, len(shown), sharey="row", squeeze=False)
    scale = fields.colours(float(fields.modulus(run.isel(snapshot=shown)).max()))
    for column, index in zip(panels.T, shown, strict=True):
        fields.draw_planes(column, run, index, scale)
        column[0].set_title(fields.time_labels(run)[index])
    fields.tidy_labels(figure, is_volume=True)
    figure.colorbar(scale, ax=figure.axes, label="$|u|$ on the slices through its peak", aspect=40)


def draw_series(figure: SubFigure, run: Dataset) -> None:
    leaks = "outflow" in run and bool(run.outflow.any())
    energy, *rest = panels = figure.subplots(1, 1 + leaks + ("error" in run), squeeze=False)[0]
    energy.plot(run.time, run.energy, color="black", label="computed", zorder=3)
    energy.set(ylabel="energy in the domain", ylim=(0, 1.05 * float(run.energy.max())))
    if leaks:
        answers.draw_sides(rest[0], run.outflow)
        rest[0].set_ylabel("outflow")
    if "error" in run:
        energy.plot(run.time, run.energy_exact, color=style.GREEN, linewidth=4, label="exact")
        energy.legend()
        rest[-1].semilogy(run.time[1:], run.error[1:], ".-" if run.nt < 9 else "-", color="black")
        rest[-1].set_ylabel("relative error")
    for axes in panels:
        axes.set(xlabel=fields.time_label(run.time), xlim=(0, run.t_max))
        axes.grid(True)


def title(run: Dataset) -> str:
    profile = f"{run.profile} at speed {run.speed:g}, " if "profile" in run.attrs else ""
    detail = f"nt = {run.nt}"
    if "error_estimate" in run:
        detail = (
            f"error estimate {float(run.error_estimate):.1e} for the tolerance {run.tolerance:g}"
        )
    return f"{profile}{run.method}, {detail}"
