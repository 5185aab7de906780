"""The check on --output that comes before any work, and the writing of a result."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from schrodinger_tbc.errors import InputError, RunError, SettingError, print_line
from schrodinger_tbc.files.atomic import check_writable
from schrodinger_tbc.inputs.origins import printable

if TYPE_CHECKING:
    from schrodinger_tbc.files.netcdf import Record


def check_output(output: Path, *inputs: str | Path | None) -> None:
    try:
        check_writable(output)
    except InputError as error:
        raise SettingError("output", str(error)) from None
    if any(path and Path(path).resolve() == output.resolve() for path in inputs):
        raise SettingError("output", f"{output} is also an input, and would be lost")


def write_result(work: Callable[[], "Record"], output: Path, is_scanned: bool) -> None:
    """A scan's point that fails would fail again, and as a failed job it would stop the scan and
    undo its batch. So its reason is written as its file."""
    from schrodinger_tbc.files import netcdf  # It takes long to load.
    from schrodinger_tbc.runs.failure import failure_record

    try:
        record = work()
    except (InputError, RunError) as error:
        if not is_scanned:
            raise
        print_line(f"tbc solve: failed: {output}: {error}")
        record = failure_record(printable(str(error)))
    netcdf.write(record, output)
