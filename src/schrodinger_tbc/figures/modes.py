"""A file of modes: their fields over their eigenvalues."""

import math
from typing import NamedTuple, Self

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import MaxNLocator
from xarray import DataArray, Dataset

from schrodinger_tbc.figures import fields, style

MAX_MODES = {1: 6, 2: 8, 3: 4}
"""By the number of axes. The first so many are drawn."""


def modes_overview(found: Dataset) -> Figure:
    count, dimensions = found.sizes["mode"], np.size(found.points)
    if not count:
        return style.notice("No modes were found.")
    shown = found.isel(mode=slice(MAX_MODES[dimensions]))
    rows = {1: 1.3, 2: math.ceil(shown.sizes["mode"] / 4), 3: 2.6}[dimensions]
    figure = Figure(figsize=(10, 3 + 2.7 * rows))
    worst = float(found.error_estimate.max())
    figure.suptitle(
        f"Modes, with error estimates up to {worst:.1e} for the tolerance {found.tolerance:g}"
    )
    places = figure.add_gridspec(2, 1, height_ratios=[rows, 1])
    above, below = figure.add_subfigure(places[0]), figure.add_subfigure(places[1])
    (draw_curves if dimensions == 1 else draw_planes)(above, shown)
    draw_eigenvalues(below.subplots(), found)
    return figure


class Eigenvalues(NamedTuple):
    """As they are shown: a particle's energies, or a beam's effective indices."""

    symbol: str
    real: DataArray
    imag: DataArray
    threshold: DataArray

    @classmethod
    def of(cls, found: Dataset) -> Self:
        if "effective_index_real" in found:
            parts = found.effective_index_real, found.effective_index_imag
            return cls(r"$n_\mathrm{eff}$", *parts, found.threshold_index)
        return cls("$E$", found.eigenvalue_real, found.eigenvalue_imag, found.threshold)

    @property
    def is_threshold_near(self) -> bool:
        """Whether it can be drawn without crowding the modes together."""
        reach = 3 * abs(self.real).max() if self.symbol == "$E$" else 0.1
        return bool(abs(self.threshold - self.real.mean()).min() < reach)


def labels(found: Dataset) -> list[str]:
    symbol, real, imag, _ = Eigenvalues.of(found)
    digits, unit = 5 if symbol == "$E$" else 7, style.unit_of(real)
    return [
        f"{n}: {symbol} = {x:.{digits}g}{f' {y:+.2g}i' if y else ''} {unit}".strip()
        for n, x, y in zip(found["mode"].values, real.values, imag.values, strict=True)
    ]


def draw_curves(figure: SubFigure, found: Dataset) -> None:
    axes = figure.subplots()
    fields.curve_painter(axes, found)(0)
    is_real = not found.u_imag.any()
    curves = found.u_real if is_real else fields.modulus(found)
    colours = colormaps["plasma"](np.linspace(0, 0.85, len(curves)))
    for curve, label, colour in zip(curves, labels(found), colours, strict=True):
        axes.plot(found.x1, curve, color=colour, linewidth=1.2, label=label)
    if is_real:
        axes.set(ylabel="$u$", ylim=1.05 * float(abs(curves).max()) * np.array([-1, 1]))
    figure.legend(handles=list(axes.lines), loc="outside right upper", handlelength=1)


def draw_planes(figure: SubFigure, found: Dataset) -> None:
    count = found.sizes["mode"]
    scale = fields.colours(float(fields.modulus(found).max()))
    if "x3" in found.dims:
        groups = figure.subplots(3, count, sharey="row", squeeze=False).T
    else:
        groups = fields.panel_rows(figure, count)[:, None]
    for index, (panels, label) in enumerate(zip(groups, labels(found), strict=True)):
        fields.draw_planes(panels, found.rename(mode="snapshot"), index, scale)
        panels[0].set_title(label, size="medium")
    fields.tidy_labels(figure, is_volume="x3" in found.dims)
    figure.colorbar(scale, ax=figure.axes, label="$|u|$")


def draw_eigenvalues(axes: Axes, found: Dataset) -> None:
    """In the complex plane, or against their numbers if they are real."""
    symbol, real, imag, threshold = shown = Eigenvalues.of(found)
    name = style.labelled(symbol, real)
    if imag.any():
        axes.plot(real, imag, "o", color=style.BLUE)
        axes.set(xlabel=f"Re {name}", ylabel=f"Im {name}")
    else:
        axes.plot(found["mode"], real, "o", color=style.BLUE)
        axes.set(xlabel="mode", ylabel=name, xlim=(-0.5, len(real) - 0.5))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if shown.is_threshold_near:
        line = axes.axvline if imag.any() else axes.axhline
        line(float(threshold), color=style.GREY, linestyle="--", label="threshold")
        axes.legend()
    axes.grid(True)
