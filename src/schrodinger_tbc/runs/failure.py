"""The file that stands for a study's run which was refused, or could not be finished."""

from pathlib import Path

from schrodinger_tbc.digest import solver_digest
from schrodinger_tbc.errors import InputError
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.files.netcdf import Record
from schrodinger_tbc.runs.declaration import Attributes


def failure_record(reason: str, job: str) -> Record:
    """`job` changes with the run's settings and inputs."""
    attrs = {"reason": reason, "job": job, "solver_digest": solver_digest()}
    return Record({}, netcdf.stamp("failure") | attrs)


def failure_in(path: Path) -> Attributes | None:
    """Return the attributes of a file that is such a record. Old ones have only the reason."""
    try:
        return netcdf.read(path, "failure").attrs
    except InputError:
        return None
