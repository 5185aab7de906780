"""The look that all figures share, and how they are saved."""

import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray
from xarray import DataArray, Dataset

from schrodinger_tbc.files.atomic import write_bytes
from schrodinger_tbc.methods.catalogue import METHODS, OWN

# Okabe and Ito's colours, which colour-blind readers can tell apart.
ORANGE, BLUE, SKY, RED, GREEN = "#E69F00", "#0072B2", "#56B4E9", "#D55E00", "#009E73"
GREY, PALE = "0.45", "0.86"
COLOURS = {"orange": ORANGE, "blue": BLUE, "sky": SKY, "red": RED, "green": GREEN, "black": "black"}
OWN_COLOURS = "#CC79A7", "#8C510A", "#5E3C99", "0.55"
DASHES = {
    "BDF1": (0, (2, 2)),
    "BDF2": (0, (7, 3)),
    "TR": "-",
    "EXP": (0, (9, 2, 1.5, 2)),
    "FFT": "-",
}

SYMBOLS = {"1": "", "angstrom": "Å", "atomic_unit_of_time": "a.u."}

DECADES = 100
"""The ratio from which values are drawn on a logarithmic scale."""

STYLE: dict[Any, Any] = {
    "font.size": 11,
    "axes.titlesize": 11,
    "axes.axisbelow": True,
    "figure.labelsize": 12,
    "figure.constrained_layout.use": True,
    "grid.color": "0.92",
    "legend.frameon": False,
    "legend.handlelength": 3.2,
    "lines.scale_dashes": False,
    "lines.solid_capstyle": "butt",
    "pdf.fonttype": 42,
    "savefig.dpi": 150,
}


def styled() -> Any:
    """A context in which to draw and save."""
    return matplotlib.rc_context(STYLE)


def line_style(name: str, names: Sequence[str] = ()) -> dict[str, Any]:
    """A user's own method gets its look from its place among the study's `names`."""
    if not (method := METHODS.get(name)):
        number = [each for each in names if each not in METHODS].index(name)
        dashes = [*DASHES.values()][2 - number // len(OWN_COLOURS) % 3]
        colour, width = OWN_COLOURS[number % len(OWN_COLOURS)], OWN.line_width
    else:
        colour, width = COLOURS[method.family.colour], method.family.line_width
        dashes = DASHES[method.scheme_name]
    return {"color": colour, "linewidth": width, "linestyle": dashes, "zorder": 10 - width}


def with_dots(line: dict[str, Any]) -> dict[str, Any]:
    """Return a line's style, with a dot at each run."""
    return line | {"marker": "o", "markersize": line["linewidth"] + 2, "markeredgewidth": 0}


def add_legend(figure: Figure, columns: list[list[Line2D]]) -> None:
    rows = max(map(len, columns))
    blank = Line2D([], [], linestyle="none", label=" ")
    handles = [handle for column in columns for handle in (column + [blank] * rows)[:rows]]
    figure.legend(handles=handles, loc="outside upper center", ncols=len(columns))


def method_legend(figure: Figure, summary: Dataset, *extra: Line2D) -> None:
    """A column for each family. Extra entries join the shortest."""
    columns: dict[str, list[Line2D]] = {}
    for name in (names := summary.method_name.values.tolist()):
        handle = Line2D([], [], label=plain(name), **line_style(name, names))
        family = METHODS[name].family if name in METHODS else OWN
        columns.setdefault(family.name, []).append(handle)
    min(columns.values(), key=len).extend(extra)
    add_legend(figure, list(columns.values()))


def scale_of(values: NDArray) -> Literal["log", "linear"]:
    """Logarithmic for values that span decades, unless some are far from positive."""
    known = values[np.isfinite(values)]
    if not known.size or known.max() <= 0 or known.min() < -known.max() / DECADES:
        return "linear"
    return "log" if np.quantile(known, 0.1) < known.max() / DECADES else "linear"


def notice(text: str) -> Figure:
    """For where there is nothing to draw."""
    figure = Figure(figsize=(6, 1))
    figure.text(0.5, 0.5, text, ha="center", parse_math=False)
    return figure


def rendered(figure: Figure, kind: str) -> bytes:
    figure.savefig(content := io.BytesIO(), format=kind)
    return content.getvalue()


def save(figure: Figure, *paths: Path) -> None:
    for path in paths:
        write_bytes(path, rendered(figure, path.suffix[1:].lower()))
        figure.set_layout_engine("none")  # The layout takes as long as the drawing, and stays.


def distinct_numbers(values: list[float]) -> list[str]:
    """With the fewest digits, from three on, that tell them apart."""
    for digits in range(3, 18):
        texts = [f"{float(f'{value:.{digits}g}'):.{max(digits, 6)}g}" for value in values]
        if len(set(texts)) == len(set(values)):
            break
    return texts


def plain(text: str) -> str:
    """A user's text, so that Matplotlib takes it neither for mathematics nor for a hidden label."""
    return re.sub("^_", " _", text.replace("$", r"\$"))


def unit_of(values: DataArray) -> str:
    """As it is printed, or nothing if they have none."""
    name, _, power = values.attrs.get("units", "").partition("^")
    name = re.sub(r"\bum\b", "µm", SYMBOLS.get(name, name))
    return f"{name}$^{{{power}}}$" if power else name


def quantity(value: DataArray) -> str:
    return f"{float(value):g} {unit_of(value)}".strip()


def labelled(text: str, values: DataArray) -> str:
    return f"{text} ({unit})" if (unit := unit_of(values)) else text
