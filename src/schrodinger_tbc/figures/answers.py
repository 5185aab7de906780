"""The panels for a run's spectra, expectations and overlaps."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from numpy.typing import NDArray
from xarray import DataArray, Dataset

from schrodinger_tbc.figures import fields, style
from schrodinger_tbc.figures.scans import overlap_shares, scale_for

SIDE_COLOURS = {"x1": style.BLUE, "x2": style.RED, "x3": style.GREEN}
SPECTRUM, POWER = "density of the outflow", r"$|\hat u|^2$"
NOISE = 1e-14
"""Of its peak, the least that a logarithmic scale shows at any tolerance."""


def panels_for(run: Dataset) -> list[Callable[[Axes, Dataset], None]]:
    painters = {
        "outflow_spectrum": draw_spectrum,
        "fourier_real": draw_far_field,
        "expectation": draw_expectations,
        "overlap_real": draw_overlaps,
    }
    return [draw for name, draw in painters.items() if name in run]


def draw_sides(axes: Axes, values: DataArray) -> None:
    """Opposite sides often coincide, so the lower one is thick and dotted."""
    x = values[values.dims[1]]
    for side, curve in zip(values.side.values.tolist(), values.values, strict=True):
        if curve.any():
            dashes, width = ((0, (2, 3)), 3.5) if side.endswith("-") else ("-", 1.4)
            colour, name = SIDE_COLOURS[side[:2]], f"$x_{side[1]}{side[2]}$"
            axes.plot(x, curve, ls=dashes, lw=width, color=colour, label=name, marker=marker(x))
    if axes.lines:
        axes.legend(ncols=2, fontsize="small", handlelength=2)


def marker(x: DataArray) -> str:
    return "o" if len(x) == 1 else ""


def density_scale(values: NDArray, tolerance: float) -> Normalize:
    """Logarithmic if they span decades, down to where the square of the error lies."""
    known = values[np.isfinite(values)]
    peak = float(known.max(initial=0))
    if style.scale_of(known) == "linear":
        return Normalize(min(float(known.min(initial=0)), 0), peak or 1)
    least = max(float(known[known > 0].min()), peak * max(tolerance**2, NOISE))
    return LogNorm(least, peak, clip=True)


def scale_curves(axes: Axes, x: DataArray, values: DataArray, tolerance: float) -> None:
    if isinstance(scale := density_scale(values.values, tolerance), LogNorm):
        axes.set(yscale="log", ylim=np.array([scale.vmin, scale.vmax]) * [1 / 2, 2])
    axes.set_xscale(**scale_for(x.values))
    axes.grid(True)


def draw_spectrum(axes: Axes, run: Dataset) -> None:
    spectrum = run.outflow_spectrum.sortby("E")
    draw_sides(axes, spectrum)
    scale_curves(axes, spectrum.E, spectrum[spectrum.any("E")], run.tolerance)
    axes.set(xlabel=style.labelled("energy $E$", run.E), ylabel=style.labelled(SPECTRUM, spectrum))


def far_field(run: Dataset) -> DataArray:
    return run.fourier_real**2 + run.fourier_imag**2


def wavenumber_label(k: DataArray) -> str:
    return style.labelled(f"$k_{str(k.name)[1]}$", k)


def draw_far_field(axes: Axes, run: Dataset, scale: Normalize | None = None) -> None:
    """A volume is cut through its peak. With a `scale` the colour bar is left to the caller."""
    power = far_field(run).drop_duplicates(...).sortby(list(run.fourier_real.dims))
    power = power.squeeze([dim for dim in power.dims if power.sizes[dim] == 1][: power.ndim - 1])
    if power.ndim == 1:
        k = power[power.dims[0]]
        axes.plot(k, power, color=style.BLUE, marker=marker(k))
        scale_curves(axes, k, power, run.tolerance)
        axes.set(xlabel=wavenumber_label(k), ylabel=POWER)
        return
    plane = fields.views(power, fields.peak_of(power))[0]
    across, up = (plane[dim] for dim in plane.dims)
    norm = scale or density_scale(plane.values, run.tolerance)
    mesh = axes.pcolormesh(across, up, plane.values.T, norm=norm, rasterized=True)
    axes.set(xlabel=wavenumber_label(across), ylabel=wavenumber_label(up))
    if not scale:
        axes.figure.colorbar(mesh, ax=axes, label=POWER)


def draw_named(axes: Axes, series: DataArray, label: str) -> None:
    for curve in series:
        axes.plot(series.time, curve, label=style.plain(curve[series.dims[0]].item()))
    axes.set(xlabel=fields.time_label(series.time), ylabel=label, xlim=series.time[[0, -1]])
    axes.legend(fontsize="small", handlelength=1.5)
    axes.grid(True)


def draw_expectations(axes: Axes, run: Dataset) -> None:
    draw_named(axes, run.expectation, "expectation")


def draw_overlaps(axes: Axes, run: Dataset) -> None:
    draw_named(axes, overlap_shares(run), "share in the state")
