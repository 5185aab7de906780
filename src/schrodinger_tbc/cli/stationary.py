"""`tbc modes` and `tbc scatter`. They print their result, and write it if they are asked to."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from schrodinger_tbc.cli.output import check_output, write_result
from schrodinger_tbc.runs.box import BoxSettings
from schrodinger_tbc.runs.declared import files_named
from schrodinger_tbc.runs.mode_settings import ModeSettings
from schrodinger_tbc.runs.scatter_settings import ScatterSettings
from schrodinger_tbc.runs.words import with_parts

if TYPE_CHECKING:
    from schrodinger_tbc.files.netcdf import Record


def modes(**words: Any) -> None:
    def work(options: dict[str, Any]) -> "Record":
        from schrodinger_tbc.runs.modes import pose_modes, search_modes

        return search_modes(pose_modes(options))

    answer(ModeSettings, work, **words)


def scatter(**words: Any) -> None:
    def work(options: dict[str, Any]) -> "Record":
        from schrodinger_tbc.runs.scattering import pose_scattering, solve_scattering

        return solve_scattering(pose_scattering(options))

    answer(ScatterSettings, work, **words)


def answer(
    model: type[BoxSettings],
    work: Callable[[dict[str, Any]], "Record"],
    output: Path | None = None,
    scan_point: str | None = None,
    copy: Path | None = None,
    **words: Any,
) -> None:
    """The numerics take long to load, so bad settings are refused first."""
    options = with_parts(words)
    if scan_point is None:
        model.parse(options)
    if output:
        check_output(output, *files_named(options))

    def found() -> "Record":
        from schrodinger_tbc.cli.tables import print_table

        record = work(options)
        if scan_point is None:
            print_table(record, is_whole=not output)
        return record

    if output:
        write_result(found, output, scan_point, copy)
    else:
        found()
