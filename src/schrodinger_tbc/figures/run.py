"""One run: its snapshots over its time series, or its snapshots as a film."""

import io
import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from PIL import Image
from xarray import Dataset

from schrodinger_tbc.figures import style

MOST_SNAPSHOTS = 8
"""On a still figure. More are thinned evenly."""
FRAME_MILLISECONDS = 80


def overview(run: Dataset) -> Figure:
    count = run.sizes.get("snapshot", 0)
    shown = np.unique(np.linspace(0, count - 1, min(count, MOST_SNAPSHOTS)).round().astype(int))
    rows = math.ceil(len(shown) / 4)
    figure = Figure(figsize=(10, 3.2 + 2.7 * rows))
    figure.suptitle(title(run), parse_math=False)
    heights = [2.7 * rows, 3] if rows else [3]
    places = figure.add_gridspec(len(heights), 1, height_ratios=heights)
    series = figure.add_subfigure(places[-1])
    if rows:
        above = figure.add_subfigure(places[0])
        columns = math.ceil(len(shown) / rows)
        panels = above.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
        size = modulus(run)
        for axes, index in zip(panels, shown, strict=False):
            mesh = draw_field(axes, run, size[index], size[shown].max())
            axes.set_title(f"$t$ = {float(run.snapshot[index]):.3g}")
            axes.label_outer()
        for axes in panels[len(shown) :]:
            axes.remove()
        above.colorbar(mesh, ax=above.axes, label="$|u|$")
    draw_series(series.subplots(1, 1 + ("error" in run), squeeze=False)[0], run)
    return figure


def draw_series(panels: np.ndarray, run: Dataset) -> None:
    if "error" in run:
        panels[0].plot(run.time, run.energy_exact, color=style.GREEN, linewidth=4, label="exact")
        panels[1].semilogy(run.time[1:], run.error[1:], ".-" if run.nt < 9 else "-", color="black")
        panels[1].set_ylabel("relative error")
    panels[0].plot(run.time, run.energy, color="black", label="computed")
    panels[0].set(ylabel="energy in the domain", ylim=(0, 1.05 * float(run.energy.max())))
    if "error" in run:
        panels[0].legend()
    for axes in panels:
        axes.set(xlabel="time $t$", xlim=(0, run.t_max))
        axes.grid(True)


def film(run: Dataset) -> bytes:
    """A GIF with one frame for each snapshot."""
    figure, size = Figure(figsize=(5.6, 4.8)), modulus(run)
    axes = figure.subplots()
    mesh = draw_field(axes, run, size[0], size.max())
    figure.colorbar(mesh, label="$|u|$")
    frames = []
    for time, values in zip(run.snapshot.values, size, strict=True):
        mesh.set_array(values.T)
        axes.set_title(f"$t$ = {time:.4g}")
        figure.savefig(still := io.BytesIO(), format="png", dpi=100)
        figure.set_layout_engine("none")  # The first frame fixes the layout, so nothing jitters.
        frames.append(Image.open(still).convert("RGB").quantize())
    content = io.BytesIO()
    frames[0].save(
        content, "GIF", save_all=True, append_images=frames[1:], duration=FRAME_MILLISECONDS, loop=0
    )
    return content.getvalue()


def modulus(run: Dataset) -> np.ndarray:
    return np.hypot(run.u_real.values, run.u_imag.values)


def draw_field(axes: Axes, run: Dataset, size: np.ndarray, largest: float) -> QuadMesh:
    # A spreading wave soon fades, so colour follows the square root.
    norm = PowerNorm(0.5, 0, largest)
    mesh = axes.pcolormesh(run.x1, run.x2, size.T, shading="gouraud", norm=norm, rasterized=True)
    if "potential" in run and (strength := abs(run.potential.values)).any():
        axes.contour(
            run.x1, run.x2, strength.T, [strength.max() / 2], colors="white", linewidths=0.7
        )
    axes.set(xlabel="$x_1$", ylabel="$x_2$", aspect="equal")
    return mesh


def title(run: Dataset) -> str:
    profile = f"{run.profile} at speed {run.speed:g}, " if "profile" in run.attrs else ""
    return f"{profile}{run.method}, nt = {run.nt}"
