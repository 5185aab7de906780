"""A scan of scattering: curves against the energy or a parameter, or a map against both."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from xarray import DataArray, Dataset

from schrodinger_tbc.figures import style
from schrodinger_tbc.figures.panels import panel_grid
from schrodinger_tbc.figures.scans import MAX_CURVES, MISSED, final_values, scale_for
from schrodinger_tbc.figures.scattering import energy_label, main_curves
from schrodinger_tbc.figures.spectrum_scans import add_colours, draw_map, points_of


def scattering_scan(scan: Dataset) -> Figure:
    """It has a panel for each way out, but shows the reflection only if there is no other."""
    label, curves = main_curves(scan)
    if len(curves) > 1:
        curves.pop("reflected", None)
    names = [*curves]
    values = (
        next(iter(curves.values())).expand_dims({"way out": names}).copy(data=[*curves.values()])
    )
    if scan.sizes["E"] == 1:
        one = scan.isel(E=0)
        energy = f"E = {style.quantity(one.E)}" if "E" in one.coords else "its energy"
        return final_values(one, values.isel(E=0), f"scattering at {energy}", label)
    runs, parameter, fixed = points_of(scan.assign({"drawn values": values}))
    figure, panels = panel_grid(len(names), 2)
    figure.suptitle(f"{scan.attrs['name']}: scattering{fixed}", parse_math=False)
    scale = Normalize(float(values.min()), float(values.max()))
    for axes, name in zip(panels, names, strict=True):
        own = [run["drawn values"].sel({"way out": name}) for run in runs]
        if parameter is not None and len(runs) > MAX_CURVES:
            worst = [run.assign(error_estimate=run.error_estimate.max()) for run in runs]
            draw_map(axes, worst, own, parameter, scale)
        else:
            draw_curves(axes, runs, own, parameter)
            axes.set_ylabel(label)
        axes.set(title=name, xlabel=energy_label(scan))
    if parameter is not None and len(runs) > MAX_CURVES:
        add_colours(figure, label)
    elif parameter is not None:
        panels[0].legend(handlelength=1.5)
    return figure


def draw_curves(
    axes: Axes, runs: list[Dataset], curves: list[DataArray], parameter: DataArray | None
) -> None:
    labels = ["_"]
    if parameter is not None:
        texts = style.distinct_numbers(parameter.values.tolist())
        labels = [style.plain(f"{parameter.name} = {text}") for text in texts]
    colours = colormaps["viridis"](np.linspace(0.15, 0.8, len(curves)))
    for run, curve, label, colour in zip(runs, curves, labels, colours, strict=True):
        missed = curve[run.error_estimate > run.tolerance]
        axes.plot(np.sort(curve.E), curve.sortby("E"), color=colour, label=label)
        axes.plot(missed.E, missed, **MISSED)
    axes.set_xscale(**scale_for(np.unique(np.concatenate([curve.E for curve in curves]))))
