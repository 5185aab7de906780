"""What accuracy costs."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter
from numpy.typing import NDArray
from xarray import Dataset

from schrodinger_tbc.figures import style
from schrodinger_tbc.figures.panels import Panels, curves, logarithmic


def timed(summary: Dataset) -> Dataset:
    """Release 1 recorded only the time on the clock."""
    return summary.assign(cpu_seconds=summary.get("cpu_seconds", summary.solve_seconds))


def smoothed(nt: NDArray, seconds: NDArray) -> NDArray:
    """Fit a + b·nt + c·nt² + d·nt³ with no negative term, as a convolution's steps grow dearer."""
    from scipy.optimize import nnls  # Most figures do without SciPy, which loads slowly.

    if not (is_known := seconds > 0).any():
        return seconds
    powers = np.vander(nt / nt.max(), 4)
    factors, _ = nnls(powers[is_known] / seconds[is_known, None], np.ones(is_known.sum()))
    return powers @ factors


def work_precision(summary: Dataset) -> Figure:
    panels = Panels(
        timed(summary),
        "processor time (s), smoothed by a fit of set-up and steps",
        "maximum relative error",
    )
    for axes, case in panels:
        for line, curve in curves(case):
            axes.plot(
                smoothed(curve.nt.values, curve.cpu_seconds.values),
                curve.max_error,
                **style.with_dots(line),
            )
    logarithmic(panels.axes[0])
    style.method_legend(panels.figure, summary)
    return panels.figure


def cost(summary: Dataset) -> Figure:
    figure = Figure(figsize=(8.6, 4.8))
    whole, each = figure.subplots(1, 2, sharex=True)
    for line, curve in curves(timed(summary)):
        seconds = curve.cpu_seconds.median(["profile", "speed"], skipna=False)
        whole.plot(curve.nt, seconds, **style.with_dots(line))
        each.plot(curve.nt, 1e6 * seconds / (curve.nt - 1), **style.with_dots(line))
    for axes, label in ((whole, "processor time (s)"), (each, "time per step (µs)")):
        axes.set(xlabel="time levels $n_t$", ylabel=label, yscale="log")
        axes.set_xscale("log", base=2)
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(NullFormatter())
        axes.grid(True)
    style.method_legend(figure, summary)
    return figure
