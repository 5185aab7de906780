"""What accuracy costs."""

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter
from xarray import Dataset

from schrodinger_tbc.figures import style
from schrodinger_tbc.figures.panels import Panels, curves, logarithmic


def timed(summary: Dataset) -> Dataset:
    """Release 1 recorded only the time on the clock."""
    return summary.assign(cpu_seconds=summary.get("cpu_seconds", summary.solve_seconds))


def work_precision(summary: Dataset) -> Figure:
    panels = Panels(timed(summary), "processor time (s)", "maximum relative error")
    for axes, case in panels:
        for name, curve in curves(case):
            axes.plot(curve.cpu_seconds, curve.max_error, **style.point_style(name))
    logarithmic(panels.axes[0])
    style.method_legend(panels.figure, summary)
    return panels.figure


def cost(summary: Dataset) -> Figure:
    figure = Figure(figsize=(8.6, 4.8))
    whole, each = figure.subplots(1, 2, sharex=True)
    for name, curve in curves(timed(summary)):
        seconds = curve.cpu_seconds.median(["profile", "speed"], skipna=False)
        whole.plot(curve.nt, seconds, **style.point_style(name))
        each.plot(curve.nt, 1e6 * seconds / (curve.nt - 1), **style.point_style(name))
    for axes, label in ((whole, "processor time (s)"), (each, "time per step (µs)")):
        axes.set(xlabel="time levels $n_t$", ylabel=label, yscale="log")
        axes.set_xscale("log", base=2)
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(NullFormatter())
        axes.grid(True)
    style.method_legend(figure, summary)
    return figure
