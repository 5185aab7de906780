"""A run's figure or film, for a file or a notebook."""

from functools import partial
from pathlib import Path

from matplotlib.figure import Figure
from xarray import Dataset

from schrodinger_tbc.errors import InputError
from schrodinger_tbc.figures.film import film
from schrodinger_tbc.figures.run import overview
from schrodinger_tbc.figures.style import rendered, save, styled
from schrodinger_tbc.files.atomic import write_bytes


def check_ending(path: Path) -> None:
    if path.suffix.lower() not in (".png", ".pdf", ".gif"):
        raise InputError(f"must end in .png, .pdf or .gif, not {path.name!r}")


def plotted(run: Dataset, path: Path | None) -> Figure:
    with styled():
        figure = overview(run)
        if path:
            check_ending(path)
            write(run, path, figure)
    # IPython shows a figure by itself only once pyplot has been used, but it always looks for this.
    figure._repr_png_ = partial(as_png, figure)  # type: ignore[attr-defined]
    return figure


def write(run: Dataset, path: Path, figure: Figure | None = None, name: str = "the run") -> None:
    """`figure` is the overview, if that has been drawn already. `name` is for a message."""
    if path.suffix.lower() != ".gif":
        save(figure or overview(run), path)
    elif "snapshot" in run.dims:
        write_bytes(path, film(run))
    else:
        raise InputError(f"{name} has no snapshots to animate. Solve it with --snapshots")


def as_png(figure: Figure) -> bytes:
    with styled():
        return rendered(figure, "png")
