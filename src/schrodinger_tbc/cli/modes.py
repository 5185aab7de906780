"""`tbc modes`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from schrodinger_tbc.cli.output import check_output, write_result
from schrodinger_tbc.runs.declared import files_named
from schrodinger_tbc.runs.mode_settings import ModeSettings
from schrodinger_tbc.runs.words import with_parts

if TYPE_CHECKING:
    from schrodinger_tbc.files.netcdf import Record


def modes(
    output: Path | None = None,
    scan_point: str | None = None,
    **options: Any,
) -> None:
    options = with_parts(options)
    if scan_point is None:
        ModeSettings.parse(options)
    if output:
        check_output(output, *files_named(options))

    def found() -> "Record":
        # These take long to load, so bad settings are refused first.
        from schrodinger_tbc.cli.describe import print_modes
        from schrodinger_tbc.runs.modes import pose_modes, search_modes

        record = search_modes(pose_modes(options))
        if scan_point is None:
            print_modes(record)
        return record

    if output:
        write_result(found, output, is_scanned=scan_point is not None)
    else:
        found()
