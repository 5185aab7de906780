"""`tbc solve`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from schrodinger_tbc.cli.output import check_output, write_result
from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.methods.catalogue import METHODS
from schrodinger_tbc.runs.comparison.task import Task
from schrodinger_tbc.runs.declared import files_named
from schrodinger_tbc.runs.settings import RunSettings
from schrodinger_tbc.runs.words import with_parts

if TYPE_CHECKING:
    from schrodinger_tbc.files.netcdf import Record


def solve(
    output: Path,
    scan_point: str | None = None,
    best_time: bool = False,
    task: str | None = None,
    copy: Path | None = None,
    **options: Any,
) -> None:
    options = with_parts(options)
    if scan_point is None:
        check_options(options)
    check_output(output, *files_named(options))
    write_result(lambda: solved(options, best_time, task), output, scan_point, copy)


def check_options(options: dict[str, Any]) -> None:
    settings = RunSettings.parse(options)
    if "nt" not in options and METHODS[settings.method].scheme:
        raise SettingError("nt", f"is required for {settings.method}: a whole number from 2")


def solved(options: dict[str, Any], best_time: bool, task: str | None) -> "Record":
    # These take long to load, so bad settings are refused first.
    from schrodinger_tbc.runs.posing import pose
    from schrodinger_tbc.runs.simulate import simulate, timed_often

    posed = pose(options)
    if task:
        from schrodinger_tbc.runs.comparison.job import performed

        return performed(Task.model_validate_json(task), posed)
    return timed_often(posed) if best_time else simulate(posed, show_progress=True)
