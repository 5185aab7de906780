"""Reading a study's runs back: each must be the very run that its job describes."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from schrodinger_tbc.digest import solver_digest
from schrodinger_tbc.errors import InputError
from schrodinger_tbc.files.netcdf import Record
from schrodinger_tbc.runs.identity import OPTIONAL, identity
from schrodinger_tbc.runs.run_file import FailedRunError, read_run
from schrodinger_tbc.study.jobs import Job

OLDER = "another version of the solver made this run. Remove it to solve it again"
FAILURE = "failure"
"""The only attribute of what is read for a point of a scan that failed."""
MAX_NAMED = 200


def checked_run(job: Job) -> Record:
    run = read_run(Path(job.path))
    expected = dict.fromkeys(OPTIONAL, "none") | identity(job.settings)
    if "domain" not in job.options and job.files:
        del expected["domain"]  # A file's coordinates may give it.
    if "solver_digest" not in run.attrs:
        del expected["pade_choice"]  # Release 1 did not record it.
    for name, value in expected.items():
        if not np.array_equal(np.ravel(found := run.attrs.get(name, "none")), np.ravel(value)):
            difference = "other packets" if name == "packets" else f"{name} {found}, not {value}"
            raise InputError(f"{job.path} is another run: it has {difference}")
    return run


def read_jobs(jobs: Iterable[Job]) -> Iterator[tuple[Job, Record]]:
    """One at a time. It ends with an error that names all the bad files, if there are any."""
    faults, digest = [], solver_digest()
    for job in jobs:
        try:
            run = checked_run(job)
        except FailedRunError as failure:
            yield job, Record({}, {FAILURE: failure.reason})
            continue
        except InputError as error:
            faults.append(str(error))
            continue
        if run.attrs.get("solver_digest") != digest:
            run.attrs["warnings"] = "\n".join([*warnings_of(run), OLDER])
        yield job, run
    if faults:
        named = "\n".join(faults[:MAX_NAMED])
        more = f" and {len(faults) - MAX_NAMED} more" if len(faults) > MAX_NAMED else ""
        raise InputError(
            f"{named}\nRemove the files above{more}, and the next run solves them again"
        )


def warnings_of(run: Record) -> list[str]:
    return run.attrs.get("warnings", "").splitlines()
