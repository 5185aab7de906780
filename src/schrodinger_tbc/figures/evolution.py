"""Error and energy against time."""

import numpy as np
from matplotlib.figure import Figure
from xarray import Dataset

from schrodinger_tbc.figures import style
from schrodinger_tbc.figures.panels import Panels, curves

EARLY_RANGE = 100
"""Below the lowest peak, what is shown of the rise."""


def error_evolution(summary: Dataset) -> Figure:
    panels = Panels(summary, "time $t$", "relative error")
    for axes, case in panels:
        for line, curve in curves(case):
            # The error at t = 0 is rounding, and would only stretch the axis.
            axes.plot(curve.time[1:], curve.evolution_error[1:], **line)
        axes.set(yscale="log", xlim=(0, float(summary.time[-1])))
    # The errors start from nothing, but all that follows a curve's peak is shown.
    errors = summary.evolution_error
    peaks = errors.max("time")
    if peaks.min() > 0:
        is_late = errors.time >= errors.fillna(0).idxmax("time")
        least = min(float(errors.where(is_late).min()) / 2, float(peaks.min()) / EARLY_RANGE)
        panels.axes[0].set_ylim(max(least, np.finfo(float).eps), 3 * float(peaks.max()))
    style.method_legend(panels.figure, summary)
    return panels.figure


def energy_content(summary: Dataset) -> Figure:
    panels = Panels(summary, "time $t$", "energy in the domain, over its initial value")
    for axes, case in panels:
        axes.plot(case.time, case.energy_exact, color=style.GREEN, linewidth=2)
        axes.set(xlim=(0, float(summary.time[-1])), ylim=(-0.03, 1.05), yticks=np.linspace(0, 1, 5))
    return panels.figure
