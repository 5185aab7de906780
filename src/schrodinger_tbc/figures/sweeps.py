"""The errors that remain when time is exact: the Padé approximant's and the grid's."""

from matplotlib.figure import Figure
from xarray import Dataset

from schrodinger_tbc.figures import style
from schrodinger_tbc.figures.panels import Panels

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
