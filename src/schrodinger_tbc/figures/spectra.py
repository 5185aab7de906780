"""Eigenvalues in the complex plane."""

import numpy as np
from matplotlib.figure import Figure
from xarray import Dataset

from schrodinger_tbc.figures import style
from schrodinger_tbc.methods.catalogue import FAMILIES

LINEAR_WITHIN = 1e-3


def spectra(datasets: list[Dataset]) -> Figure:
    figure = Figure(figsize=(4.8 * len(datasets), 4.8))
    panels = figure.subplots(1, len(datasets), sharex=True, sharey=True, squeeze=False)[0]
    for axes, data in zip(panels, datasets, strict=True):
        colour = style.COLOURS[FAMILIES[data.boundary].colour]
        real, imag = data.eigenvalue_real, data.eigenvalue_imag
        axes.plot(real, imag, ".", color=colour, markersize=2, markeredgewidth=0, rasterized=True)
        axes.axvspan(0, LINEAR_WITHIN, color=style.PALE, zorder=0)
        axes.set_xscale("symlog", linthresh=LINEAR_WITHIN)
        axes.set_yscale("symlog", linthresh=1)
        axes.set_xticks([*-np.logspace(-2, 8, 6), 0])
        axes.set_xlim(3 * min(float(d.eigenvalue_real.min()) for d in datasets), LINEAR_WITHIN)
        grid, largest = " × ".join(map(str, data.points)), f"{float(data.abscissa):.4g}"
        axes.set_title(
            f"{data.boundary}, {grid} points, $K$ = {data.pade_order}\n"
            f"largest real part {largest.replace('-', '−')}"
        )
        axes.set_xlabel("real part")
        axes.grid(True)
    panels[0].set_ylabel("imaginary part")
    return figure
