"""Panels that show a run's field: as a curve, as a plane, or as three slices through its peak."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import combinations
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import PowerNorm
from matplotlib.figure import SubFigure
from matplotlib.ticker import EngFormatter
from numpy.typing import NDArray
from xarray import DataArray, Dataset

from schrodinger_tbc.figures import style
from schrodinger_tbc.runs.run_file import DISTANCE, ROUND_AXES

LONGEST_SHAPE = 4
"""A box that is more oblong than this is not drawn to scale."""
FAINTEST = 0.02
"""Of the potential's range, the lowest hill that gets an outline."""


def modulus(run: Dataset) -> DataArray:
    return abs(run.u_real + 1j * run.u_imag)


def label(x: DataArray) -> str:
    if x.name == "snapshot":
        return time_label(x)
    meaning = x.attrs.get("long_name", "").partition(",")[0]
    name = f"${ROUND_AXES.get(meaning, f'x_{str(x.name)[1]}')}$"
    return style.labelled(f"radius {name}" if meaning == "radius" else name, x)


def time_symbol(time: DataArray) -> str:
    return "$z$" if time.attrs.get("long_name") == DISTANCE else "$t$"


def time_label(time: DataArray) -> str:
    symbol = time_symbol(time)
    return style.labelled(f"{'time' if symbol == '$t$' else 'distance'} {symbol}", time)


def colours(largest: float) -> ScalarMappable:
    """A spreading wave soon fades, so colour follows the square root."""
    return ScalarMappable(PowerNorm(0.5, 0, largest), "viridis")


def whole_potential(run: Dataset) -> DataArray | None:
    """A hard wall is drawn as one that is a little higher than all the rest."""
    if "potential" not in run:
        return None
    values = run.potential.values
    finite = np.r_[values[np.isfinite(values)], 0]
    potential = run.potential.clip(max=finite.max() + (np.ptp(finite) / 2 or 1))
    return potential + 1j * run.potential_imag if "potential_imag" in run else potential


def potential_at(run: Dataset, index: int) -> DataArray | None:
    potential = whole_potential(run)
    return None if potential is None else potential.isel(snapshot=index, missing_dims="ignore")


def time_labels(run: Dataset) -> list[str]:
    """With as many digits as tell the snapshots apart."""
    symbol, unit = time_symbol(run.snapshot), style.unit_of(run.snapshot)
    texts = style.distinct_numbers(run.snapshot.values.tolist())
    return [f"{symbol} = {text} {unit}".strip() for text in texts]


def peak_of(values: DataArray) -> dict[Hashable, int]:
    indices = np.unravel_index(values.values.argmax(), values.shape)
    return dict(zip(values.dims, map(int, indices), strict=True))


def views(values: DataArray, through: Mapping[Hashable, int]) -> list[DataArray]:
    """A plane itself, or a volume's three slices through a node."""
    return [
        values.isel({dim: index for dim, index in through.items() if dim not in kept})
        for kept in combinations(values.dims, 2)
    ]


def outline_levels(values: NDArray) -> list[float]:
    """Halfway from V's usual value to its hills and wells, as far as no other level serves them."""
    from scipy.ndimage import maximum_filter  # Most figures do without SciPy, which loads slowly.

    usual, levels = float(np.median(values)), []
    for sign in (1, -1):
        heights = sign * (values - usual)
        peaks = heights[
            (heights == maximum_filter(heights, 3)) & (heights > FAINTEST * np.ptp(values))
        ]
        while peaks.size:
            levels.append(usual + sign * (level := float(peaks.max()) / 2))
            peaks = peaks[peaks < 1.2 * level]
    return sorted(levels)


def draw_outline(axes: Axes, across: NDArray, up: NDArray, potential: NDArray) -> None:
    """Its real part has whole lines, and its imaginary part dashed ones."""
    for values, dashes in ((potential.real, "-"), (potential.imag, "--")):
        if np.ptp(values) and (levels := outline_levels(values)):
            axes.contour(
                across, up, values.T, levels, colors="white", linewidths=0.7, linestyles=dashes
            )


def draw_plane(
    axes: Axes, size: DataArray, potential: DataArray | None, scale: ScalarMappable
) -> None:
    """With the potential's outline."""
    across, up = (size[dim].values for dim in size.dims)
    # Blending two snapshots would show a field that never was.
    shading: Literal["nearest", "gouraud"] = "nearest" if "snapshot" in size.dims else "gouraud"
    axes.pcolormesh(across, up, size.values.T, shading=shading, rasterized=True).norm = scale.norm
    if potential is not None:
        draw_outline(axes, across, up, potential.values)
    axes.set(xlabel=label(size[size.dims[0]]), ylabel=label(size[size.dims[1]]))
    for axis, x in ((axes.xaxis, across), (axes.yaxis, up)):
        if not 1e-3 < abs(x).max() < 1e5:  # A common factor would run into the title.
            axis.set_major_formatter(EngFormatter(sep=""))
    axes.set(xlim=across[[0, -1]], ylim=up[[0, -1]])
    if "snapshot" not in size.dims:
        axes.set_box_aspect(np.clip(np.ptp(up) / np.ptp(across), 1 / LONGEST_SHAPE, LONGEST_SHAPE))


def draw_planes(panels: Sequence[Axes], run: Dataset, index: int, scale: ScalarMappable) -> None:
    """One snapshot's views, one to a panel."""
    whole, potential = modulus(run.isel(snapshot=index)), potential_at(run, index)
    peak = peak_of(whole)
    sizes = views(whole, peak)
    outlines = [None] * len(sizes) if potential is None else views(potential, peak)
    for axes, size, outline in zip(panels, sizes, outlines, strict=True):
        draw_plane(axes, size, outline, scale)


def panel_rows(figure: SubFigure, count: int) -> NDArray:
    """So many panels with shared axes, up to four in a row."""
    rows = math.ceil(count / 4)
    grid = figure.subplots(rows, math.ceil(count / rows), sharex=True, sharey=True, squeeze=False)
    for axes in grid.ravel()[count:]:
        axes.remove()
    return grid.ravel()[:count]


def tidy_labels(figure: SubFigure, is_volume: bool) -> None:
    """Only the outer panels keep theirs. A volume's rows differ in what lies across."""
    for axes in figure.axes:
        if not is_volume:
            axes.label_outer()
        elif (place := axes.get_subplotspec()) and not place.is_first_col():
            axes.set_ylabel("")


def curve_painter(axes: Axes, run: Dataset) -> Callable[[int], None]:
    """Set the axes up for |u| in 1D. The result shades the potential of a snapshot behind it."""
    axes.set(xlabel=label(run.x1), ylabel="$|u|$", xlim=run.x1.values[[0, -1]])
    axes.set_ylim(0, 1.05 * float(modulus(run).max()))
    if (potential := whole_potential(run)) is None or not abs(potential.values).any():
        return lambda index: None
    behind, is_complex = axes.twinx(), np.iscomplexobj(potential.values)
    low, high = shown_range(np.stack([potential.values.real, potential.values.imag]))
    medium = style.labelled("potential", run.potential)
    name = f"{medium}, grey" + "; imaginary part dashed" * is_complex
    behind.set(ylabel=name, ylim=(low, high + 0.05 * (high - low)))
    axes.set_zorder(behind.get_zorder() + 1)
    axes.patch.set_visible(False)

    def shade(index: int) -> None:
        for old in [*behind.collections, *behind.lines]:
            old.remove()
        values = potential.isel(snapshot=index, missing_dims="ignore").values
        behind.fill_between(run.x1, values.real, color=style.PALE)
        if is_complex:
            behind.plot(run.x1, values.imag, "--", color="grey", linewidth=1)

    return shade


def shown_range(values: NDArray) -> tuple[float, float]:
    """With 0, and without three samples at each end, where a singular V would dwarf the rest."""
    inner = values[..., 3:-3] if abs(values[..., 3:-3]).any() else values
    return min(float(inner.min()), 0), max(float(inner.max()), 0)
