"""A run's snapshots as a GIF."""

import io
from collections.abc import Callable

from matplotlib.figure import Figure
from PIL import Image
from xarray import Dataset

from schrodinger_tbc.figures import fields, style

FRAME_MILLISECONDS = 80
Painter = Callable[[int], None]
"""Draws a snapshot in place of the one before."""


def film(run: Dataset) -> bytes:
    dimensions = run.u_real.ndim - 1
    figure = Figure(figsize={1: (6.4, 4), 2: (5.6, 4.8), 3: (11, 3.8)}[dimensions])
    paint = (curve if dimensions == 1 else planes)(figure, run)
    frames = []
    for index, title in enumerate(fields.time_labels(run)):
        paint(index)
        figure.suptitle(title)
        figure.savefig(still := io.BytesIO(), format="png", dpi=100)
        figure.set_layout_engine("none")  # The first frame fixes the layout, so nothing jitters.
        frames.append(Image.open(still).convert("RGB").quantize())
    content = io.BytesIO()
    frames[0].save(
        content, "GIF", save_all=True, append_images=frames[1:], duration=FRAME_MILLISECONDS, loop=0
    )
    return content.getvalue()


def curve(figure: Figure, run: Dataset) -> Painter:
    axes, size = figure.subplots(), fields.modulus(run)
    (line,) = axes.plot(run.x1, size[0], color=style.BLUE)
    shade = fields.curve_painter(axes, run)

    def paint(index: int) -> None:
        line.set_ydata(size[index])
        shade(index)

    return paint


def planes(figure: Figure, run: Dataset) -> Painter:
    panels = figure.subplots(1, 3 if "x3" in run.dims else 1, squeeze=False)[0]
    scale = fields.colours(float(fields.modulus(run).max()))
    figure.colorbar(scale, ax=panels, label="$|u|$")

    def paint(index: int) -> None:
        for old in [drawing for axes in panels for drawing in axes.collections]:
            old.remove()
        fields.draw_planes(panels, run, index, scale)

    return paint
