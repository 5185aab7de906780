"""`tbc plot`."""

from pathlib import Path

from schrodinger_tbc.cli.output import check_output
from schrodinger_tbc.errors import blaming
from schrodinger_tbc.figures.saving import check_ending, write
from schrodinger_tbc.figures.style import styled
from schrodinger_tbc.runs.run_file import read_run


def plot(run: Path, output: Path) -> None:
    with blaming("output"):
        check_ending(output)
    check_output(output, run)
    with styled():
        write(read_run(run).to_xarray(), output, name=str(run))
