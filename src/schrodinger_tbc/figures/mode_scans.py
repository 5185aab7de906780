"""A scan of modes: their energies and their rates of decay, against a parameter."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from xarray import DataArray, Dataset

from schrodinger_tbc.figures import style
from schrodinger_tbc.figures.modes import Eigenvalues
from schrodinger_tbc.figures.scans import MISSED, held_at_middles, scale_for

MAX_NAMED = 10


def mode_curves(scan: Dataset) -> Figure:
    """Against the parameter with most values. The others are held at their middles."""
    part, shown, fixed = held_at_middles(scan, 1)
    part = part.transpose(*shown, "mode", ...)
    if not shown:
        part = part.expand_dims(run=[0.0])
    (name,), values = shown or ["run"], Eigenvalues.of(part)
    rates, rate_label = -2 * values.imag, style.labelled("rate of decay, −2 Im $E$", values.imag)
    label = style.labelled("energy, Re $E$", values.real)
    if "effective_index_real" in part:
        rates, rate_label, label = part.loss, style.labelled("loss", part.loss), "effective index"
    leaks = bool(rates.fillna(0).any())
    figure = Figure(figsize=(10 if leaks else 7, 4.6))
    figure.suptitle(f"{scan.attrs['name']}: modes{fixed}", parse_math=False)
    energies, *more = panels = figure.subplots(1, 1 + leaks, sharex=True, squeeze=False)[0]
    missed = part.error_estimate > part.tolerance
    draw_curves(energies, values.real, missed, label)
    if values.is_threshold_near:
        energies.plot(part[name], values.threshold, "--", color=style.GREY, label="threshold")
    for axes in more:
        draw_curves(axes, rates.where(rates != 0), missed, rate_label)
        axes.set_yscale(style.scale_of(rates.values[rates.values != 0]))
    for axes in panels:
        axes.set_xlabel(name, parse_math=False)
        axes.set_xscale(**scale_for(part[name].values))
        axes.grid(True)
    figure.legend(
        *energies.get_legend_handles_labels(), loc="outside right upper", handlelength=1.5
    )
    return figure


def draw_curves(axes: Axes, values: DataArray, missed: DataArray, label: str) -> None:
    x = values[values.dims[0]].values
    for index, curve in enumerate(values.values.T):
        name = f"mode {index}" if index < MAX_NAMED and np.isfinite(curve).any() else "_"
        # Degenerate modes come in pairs, and the first must show from under the second.
        axes.plot(
            x,
            curve,
            ".-",
            lw=1.2 + 2 * (index % 2),
            zorder=3 - index % 2,
            color=colormaps["tab10"](index % MAX_NAMED),
            label=name,
        )
    if (where := np.nonzero(missed.values))[0].size:
        axes.plot(x[where[0]], values.values[where], label="missed its tolerance", **MISSED)
    axes.set_ylabel(label)
