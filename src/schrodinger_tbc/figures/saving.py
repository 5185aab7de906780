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


def is_film(path: Path) -> bool:
    """Whether a path is for a film or for a picture. Any other is refused."""
    if path.suffix.lower() not in (".png", ".pdf", ".gif"):
        raise InputError(f"must end in .png, .pdf or .gif, not {path.name!r}")
    return path.suffix.lower() == ".gif"


def plotted(run: Dataset, path: Path | None) -> Figure:
    with styled():
        figure = overview(run)
        if path and is_film(path):
            write_film(run, path, "the run")
        elif path:
            save(figure, path)
    # IPython shows a figure by itself only once pyplot has been used, but it always looks for this.
    figure._repr_png_ = partial(as_png, figure)  # type: ignore[attr-defined]
    return figure


def write_film(run: Dataset, path: Path, name: str) -> None:
    """`name` is the run's, for a message."""
    if "snapshot" not in run.dims:
        raise InputError(f"{name} has no snapshots to animate. Solve it with --snapshots")
    write_bytes(path, film(run))


def as_png(figure: Figure) -> bytes:
    with styled():
        return rendered(figure, "png")
