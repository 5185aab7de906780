"""The check on --output that comes before any work, and the writing of a result."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from schrodinger_tbc.errors import InputError, MachineError, RunError, SettingError, print_line
from schrodinger_tbc.files.atomic import check_writable, write_bytes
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


def write_result(
    work: Callable[[], "Record"], output: Path, job: str | None, copy: Path | None
) -> None:
    """Write a result, and any copy of it. If that copy is there already, it is the result.

    A study's `job` that fails would fail again, and would keep the study from its end. So its
    reason is written as its file, unless the machine is at fault.
    """
    from schrodinger_tbc.files import netcdf  # It takes long to load.
    from schrodinger_tbc.runs.failure import failure_record

    if copy and copy.exists():
        return write_bytes(output, copy.read_bytes())
    try:
        record = work()
    except (InputError, RunError) as error:
        if job is None or isinstance(error, MachineError):
            raise
        print_line(f"tbc solve: failed: {output}: {error}")
        record = failure_record(printable(str(error)), job)
    netcdf.write(record, output)
    if copy:
        copy.parent.mkdir(exist_ok=True)
        write_bytes(copy, output.read_bytes())
