"""The layout of one panel for each profile and speed."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter
from xarray import Dataset

from schrodinger_tbc.figures.style import line_style

MAX_COLUMNS = 4


def panel_grid(count: int, columns: int, shares_y: bool = True) -> tuple[Figure, list[Axes]]:
    """Panels with shared axes, and room above them for a legend."""
    rows, columns = math.ceil(count / columns), min(columns, count)
    width = max(2.6 * columns, 7.8)
    figure = Figure(figsize=(width, 1.3 + rows * min(0.9 * width / columns, 3.8)))
    grid = figure.subplots(rows, columns, sharex=True, sharey=shares_y, squeeze=False)
    panels = list(np.ravel(grid))
    for index in range(count, len(panels)):
        panels[index].remove()
        panels[index - columns].tick_params(labelbottom=True)
    for axes in panels[:count]:
        axes.grid(True)
    return figure, panels[:count]


class Panels:
    """Iterates over each panel with its own part of the summary."""

    def __init__(self, summary: Dataset, xlabel: str, ylabel: str) -> None:
        profiles, speeds = summary.profile.values, summary.speed.values
        self.cases = [summary.sel(profile=p, speed=c) for p in profiles for c in speeds]
        columns = len(speeds) if len(speeds) > 1 else len(profiles)
        self.figure, self.axes = panel_grid(len(self.cases), min(columns, MAX_COLUMNS))
        self.figure.supxlabel(xlabel)
        self.figure.supylabel(ylabel)
        for axes, case in self:
            axes.set_title(f"{case.profile.item()}, $c$ = {case.speed.item():g}")

    def __iter__(self) -> Iterator[tuple[Axes, Dataset]]:
        return zip(self.axes, self.cases, strict=True)


def logarithmic(axes: Axes) -> None:
    """Both axes. Over a short range, Matplotlib's own x labels would overlap."""
    axes.set(xscale="log", yscale="log")
    low, high = axes.get_xlim()
    short = high < 30 * low
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if short else (1,)))
    axes.xaxis.set_minor_formatter(NullFormatter())
    if short:
        axes.xaxis.set_major_formatter("{x:g}")


def curves(case: Dataset) -> Iterator[tuple[dict[str, Any], Dataset]]:
    """Yield each method's line style, and its part of the summary."""
    for name in (names := case.method_name.values.tolist()):
        yield line_style(name, names), case.sel(method_name=name)
