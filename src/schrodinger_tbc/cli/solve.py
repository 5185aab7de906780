"""`tbc solve`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from schrodinger_tbc.cli.output import check_output
from schrodinger_tbc.errors import InputError, RunError, SettingError, print_line
from schrodinger_tbc.inputs.origins import names_file, printable
from schrodinger_tbc.methods.catalogue import METHODS
from schrodinger_tbc.runs.settings import RunSettings

if TYPE_CHECKING:
    from schrodinger_tbc.files.netcdf import Record


def solve(
    output: Path,
    initial: str | None = None,
    potential: str | None = None,
    scan_point: str | None = None,
    **options: Any,
) -> None:
    if "packets" in options:
        try:
            options["packets"] = json.loads(options["packets"])
        except ValueError as error:
            raise SettingError("packets", f"must be JSON ({error})") from None
    if scan_point is None:
        check_options(options)
    check_output(output, *(text for text in (initial, potential) if text and names_file(text)))

    # These take long to load, so bad settings are refused first.
    from schrodinger_tbc.files import netcdf
    from schrodinger_tbc.runs.failure import failure_record

    try:
        record = solved(options, initial, potential)
    except (InputError, RunError) as error:
        if scan_point is None:
            raise
        # It would fail again, and as a failed job it would stop the scan and undo its batch.
        print_line(f"tbc solve: failed: {output}: {error}")
        record = failure_record(printable(str(error)))
    netcdf.write(record, output)


def check_options(options: dict[str, Any]) -> None:
    settings = RunSettings.parse(options)
    if "nt" not in options and METHODS[settings.method].scheme:
        raise SettingError("nt", f"is required for {settings.method}: a whole number from 2")


def solved(options: dict[str, Any], initial: str | None, potential: str | None) -> "Record":
    from schrodinger_tbc.runs.posing import pose
    from schrodinger_tbc.runs.simulate import simulate

    return simulate(pose(options, initial, potential), show_progress=True)
