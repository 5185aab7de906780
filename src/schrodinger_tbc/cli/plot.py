"""`tbc plot`."""

from pathlib import Path

from schrodinger_tbc.cli.output import check_output
from schrodinger_tbc.errors import blaming
from schrodinger_tbc.figures.run import overview
from schrodinger_tbc.figures.saving import is_film, write_film
from schrodinger_tbc.figures.style import save, styled
from schrodinger_tbc.runs.run_file import read_run


def plot(run: Path, output: Path) -> None:
    with blaming("output"):
        wants_film = is_film(output)
    check_output(output, run)
    dataset = read_run(run).to_xarray()
    with styled():
        if wants_film:
            write_film(dataset, output, str(run))
        else:
            save(overview(dataset), output)
