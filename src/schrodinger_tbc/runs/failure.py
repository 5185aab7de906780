"""The file that stands for a run of a scan which was refused, or could not be finished."""

from pathlib import Path

from schrodinger_tbc.errors import InputError
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.files.netcdf import Record


def failure_record(reason: str) -> Record:
    return Record({}, netcdf.stamp("failure") | {"reason": reason})


def reason_in(path: Path) -> str | None:
    """If the file is such a record."""
    try:
        return str(netcdf.read(path, "failure").attrs["reason"])
    except InputError:
        return None
