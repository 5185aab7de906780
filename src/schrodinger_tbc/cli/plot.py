"""`tbc plot`."""

from pathlib import Path

from schrodinger_tbc.cli.output import check_output
from schrodinger_tbc.errors import InputError, SettingError
from schrodinger_tbc.figures.film import film
from schrodinger_tbc.figures.run import overview
from schrodinger_tbc.figures.style import save, styled
from schrodinger_tbc.files.atomic import write_bytes
from schrodinger_tbc.runs.run_file import read_run


def plot(run: Path, output: Path) -> None:
    kind = output.suffix.lower()
    if kind not in (".png", ".pdf", ".gif"):
        raise SettingError("output", f"must end in .png, .pdf or .gif, not {output.name!r}")
    check_output(output, run)
    data = read_run(run).to_xarray()
    with styled():
        if kind != ".gif":
            save(overview(data), output)
        elif "snapshot" in data.dims:
            write_bytes(output, film(data))
        else:
            raise InputError(f"{run} has no snapshots to animate. Solve it with --snapshots")
