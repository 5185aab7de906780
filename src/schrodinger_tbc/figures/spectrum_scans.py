"""A scan's spectra and far fields, against the parameter with most values."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from xarray import DataArray, Dataset

from schrodinger_tbc.figures import answers, style
from schrodinger_tbc.figures.panels import panel_grid
from schrodinger_tbc.figures.scans import (
    FAILED,
    MISSED,
    cell_edges,
    held_at_middles,
    scale_for,
    side_title,
)

MAX_PLANES = 6


def points_of(scan: Dataset) -> tuple[list[Dataset], DataArray | None, str]:
    """The runs along that parameter, each with its own coordinates. With it, and a title's end."""
    part, shown, fixed = held_at_middles(scan, 1)
    runs = [part.isel({shown[0]: j}) for j in range(part.sizes[shown[0]])] if shown else [part]
    for dim in (dim for dim in part.dims if f"{dim}_values" in part):
        runs = [run.dropna(dim, subset=[f"{dim}_values"]) for run in runs]
        runs = [run.assign_coords({dim: run[f"{dim}_values"]}) for run in runs]
    return runs, part[shown[0]] if len(runs) > 1 else None, fixed


def spectra(scan: Dataset) -> Figure:
    runs, parameter, fixed = points_of(scan)
    faint = float(np.min(scan.tolerance)) ** 2 * scan.outflow_spectrum.max()
    sides = [
        side for side in scan.side.values if scan.outflow_spectrum.sel(side=side).max() > faint
    ]
    figure, panels = panel_grid(len(sides) if parameter is not None and sides else 1, 2)
    figure.suptitle(f"{scan.attrs['name']}: spectrum of the outflow{fixed}", parse_math=False)
    if parameter is None:
        answers.draw_spectrum(panels[0], runs[0].fillna(0))
        return figure
    scale = answers.density_scale(
        scan.outflow_spectrum.sel(side=sides).values, float(np.min(scan.tolerance))
    )
    for axes, side in zip(panels, sides, strict=False):
        draw_map(
            axes, runs, [run.outflow_spectrum.sel(side=side) for run in runs], parameter, scale
        )
        axes.set(title=side_title(side), xlabel=style.labelled("energy $E$", runs[0].E))
        axes.label_outer()
    add_colours(figure, style.labelled(answers.SPECTRUM, scan.outflow_spectrum))
    return figure


def far_fields(scan: Dataset) -> Figure:
    runs, parameter, fixed = points_of(scan)
    powers = list(map(answers.far_field, runs))
    scale = answers.density_scale(
        np.concatenate([p.values.ravel() for p in powers]), float(np.min(scan.tolerance))
    )
    if parameter is not None and powers[0].ndim == 1:
        figure, (axes,) = panel_grid(1, 1)
        draw_map(axes, runs, powers, parameter, scale)
        axes.set_xlabel(answers.wavenumber_label(runs[0].k1))
    else:
        runs = [run for run in runs if run.error_estimate.notnull()]
        shown = np.linspace(0, len(runs) - 1, min(len(runs), MAX_PLANES)).round().astype(int)
        figure, panels = panel_grid(max(len(shown), 1), 3)
        for axes, run in zip(panels, (runs[j] for j in shown), strict=False):
            answers.draw_far_field(axes, run, scale)
            if parameter is not None:
                axes.set_title(
                    f"{parameter.name} = {float(run[parameter.name]):g}", parse_math=False
                )
    figure.suptitle(f"{scan.attrs['name']}: far field{fixed}", parse_math=False)
    add_colours(figure, answers.POWER)
    return figure


def draw_map(
    axes: Axes, runs: list[Dataset], curves: list[DataArray], parameter: DataArray, scale: Normalize
) -> None:
    """Each run is a strip, as it may have abscissas of its own."""
    curves = [curve.drop_duplicates(...).sortby(curve.dims[0]) for curve in curves]
    abscissas = [curve[curve.dims[0]].values for curve in curves]
    axes.set_xscale(**scale_for(max(abscissas, key=len)))
    axes.set_yscale(**scale_for(parameter.values))
    heights = cell_edges(axes.yaxis, parameter.values)
    for j, (run, x, curve) in enumerate(zip(runs, abscissas, curves, strict=True)):
        if len(x):
            edges = (
                cell_edges(axes.xaxis, x)
                if len(x) > 1
                else x + (abs(x) or 1) * np.array([-0.5, 0.5])
            )
            axes.pcolormesh(
                edges, heights[j : j + 2], curve.values[None], norm=scale, rasterized=True
            )
        if not run.error_estimate <= run.tolerance:
            mark = FAILED if run.error_estimate.isnull() else MISSED
            axes.plot(0, parameter[j], transform=axes.get_yaxis_transform(), **mark)
    axes.set_ylabel(str(parameter.name), parse_math=False)
    axes.grid(False)


def add_colours(figure: Figure, label: str) -> None:
    if meshes := [mesh for axes in figure.axes for mesh in axes.collections]:
        figure.colorbar(meshes[0], ax=figure.axes, label=label)
