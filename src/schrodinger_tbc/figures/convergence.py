"""Maximum error against the time step."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from xarray import Dataset

from schrodinger_tbc.figures import style
from schrodinger_tbc.figures.panels import Panels, curves, logarithmic
from schrodinger_tbc.study.comparison.slope_table import expected_orders

WINDOW: dict[str, Any] = {
    "color": style.PALE,
    "linewidth": 11,
    "solid_capstyle": "round",
    "zorder": 1,
}


def convergence(summary: Dataset) -> Figure:
    summary = summary.assign(is_stepped=expected_orders(summary) != np.inf)
    panels = Panels(summary, r"time step $\Delta t$", "maximum relative error")
    # A level far under the curves is written out, as drawing it would squeeze them.
    lowest = summary.max_error.where(summary.is_stepped).min() / 10
    for axes, case in panels:
        below = []
        for line, curve in curves(case):
            if not curve.is_stepped:
                if curve.floor.isnull() and "reference_error" in curve:
                    below.append(f"↓ {curve.method_name.item()}: within the reference's error")
                elif curve.floor < lowest and curve.nt.size > 1:
                    below.append(f"↓ {curve.method_name.item()}: {float(curve.floor):.0e}")
                else:
                    axes.axhline(float(curve.floor), **line)
                continue
            axes.plot(curve["dt"], curve.max_error, **style.with_dots(line))
            if "reference_error" in curve:
                hidden = curve.max_error.where(curve.within_reference_error > 0)
                axes.plot(curve["dt"], hidden, "o", mfc="white", color=line["color"], zorder=11)
            fitted = (curve.nt >= curve.nt_first) & (curve.nt <= curve.nt_last)
            axes.plot(curve["dt"][fitted], curve.max_error[fitted], **WINDOW)
        axes.text(0.97, 0.02, "\n".join(below), transform=axes.transAxes, ha="right", size=9)
        draw_guides(axes, summary)
    logarithmic(panels.axes[0])
    window = Line2D([], [], label="fitted window", **WINDOW)
    style.method_legend(panels.figure, summary, window)
    return panels.figure


def draw_guides(axes: Axes, summary: Dataset) -> None:
    """A fan of slopes in the corner under the curves, where large steps never give small errors."""
    dt = summary["dt"].values
    stepped = summary.max_error.where(summary.is_stepped)
    if len(dt) < 2 or stepped.isnull().all():
        axes.set_xlim(dt.min() / 2, dt.max() * 2)
        return
    span = (dt.max() / dt.min()) ** 0.4
    x = dt.max() / span ** np.array([1.2, 0.2])
    for order, side in ((1, "top"), (2, "bottom")):
        y = float(stepped.min()) / 2 * (x / x[0]) ** order
        axes.plot(x, y, color=style.GREY, linewidth=0.8)
        axes.annotate(f" {order}", (x[1], y[1]), color=style.GREY, va=side, fontsize=10)
