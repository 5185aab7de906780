"""The errors that remain when time is exact: the boundary's and the grid's."""

from typing import Any

from matplotlib.figure import Figure
from xarray import Dataset

from schrodinger_tbc.figures import style
from schrodinger_tbc.figures.panels import Panels, logarithmic

ERROR = "maximum relative error of TBC-NP-EXP"
EXPONENTIAL = style.line_style("TBC-NP-EXP")


def pade_order(summary: Dataset) -> Figure:
    panels = Panels(summary, "Padé order $K$", ERROR)
    marks = {
        "unscaled": {"label": "scale 1, as in the paper", "marker": "s", "mfc": "white"},
        "scaled": {"label": "automatic scale", "marker": "o"},
    }
    for axes, case in panels:
        for scaling, mark in marks.items():
            errors = case.pade_error.sel(scaling=scaling)
            axes.semilogy(case.sweep_order, errors, **EXPONENTIAL, **mark)
    style.add_legend(panels.figure, [[line] for line in panels.axes[0].lines])
    return panels.figure


def point_count(summary: Dataset) -> Figure:
    panels = Panels(summary, "LGL points on each axis", ERROR)
    for axes, case in panels:
        axes.semilogy(case.sweep_points, case.points_error, marker="o", **EXPONENTIAL)
    return panels.figure


BOUNDARY_STYLES = {
    "unscaled": ("Padé, as in the paper", style.ORANGE, "s"),
    "scaled": ("scaled Padé", style.BLUE, "D"),
    "band": ("band approximant", "black", "o"),
    "PML": ("perfectly matched layer", style.RED, "^"),
    "CAP": ("absorbing potential", style.GREEN, "v"),
}


def boundary_unknowns(summary: Dataset) -> Figure:
    panels = boundaries(summary, "extra_unknowns", "extra unknowns on each side")
    panels.axes[0].set_yscale("log")
    return panels.figure


def boundary_time(summary: Dataset) -> Figure:
    panels = boundaries(summary, "boundary_seconds", "processor time (s)")
    logarithmic(panels.axes[0])
    return panels.figure


def boundaries(summary: Dataset, against: str, label: str) -> Panels:
    panels = Panels(summary, label, "maximum relative error")
    for axes, case in panels:
        for name, (meaning, colour, marker) in BOUNDARY_STYLES.items():
            curve = case.sel(boundary=name)
            marks: dict[str, Any] = {"color": colour, "marker": marker, "ms": 4, "lw": 1.2}
            axes.plot(curve[against], curve.boundary_error, label=meaning, **marks)
    lines = list(panels.axes[0].lines)
    style.add_legend(panels.figure, [lines[:2], lines[2:3], lines[3:]])
    return panels
