"""Reading a study's runs back: each must be the very run that its job describes."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from schrodinger_tbc.digest import solver_digest
from schrodinger_tbc.errors import InputError
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.files.netcdf import Record
from schrodinger_tbc.runs.failure import failure_in
from schrodinger_tbc.runs.identity import OPTIONAL, identity
from schrodinger_tbc.runs.run_file import FailedRunError, read_run
from schrodinger_tbc.study.jobs import Job

OLDER = "another version of the solver made this run. Remove it to solve it again"
FAILURE = "failure"
"""The only attribute of what is read for a run that failed."""
MAX_NAMED = 200


def checked_run(job: Job) -> Record:
    path, labels = Path(job.path), job.task.labels if job.task else {}
    run = read_run(path) if job.kind == "run" else netcdf.read(path, job.kind)
    expected = dict.fromkeys(OPTIONAL, "none") | identity(job.settings) | labels
    if "domain" not in job.options and job.files:
        del expected["domain"]  # A file's coordinates may give it.
    if "solver_digest" not in run.attrs:
        del expected["pade_choice"]  # Release 1 did not record it.
    for name, value in expected.items():
        if not np.array_equal(np.ravel(found := run.attrs.get(name, "none")), np.ravel(value)):
            difference = "other packets" if name == "packets" else f"{name} {found}, not {value}"
            raise InputError(f"{job.path} is another run: it has {difference}")
    return run


def checked_failure(job: Job) -> Record:
    """Releases up to 1.3 recorded neither the job nor the solver of a failure."""
    failure = failure_in(Path(job.path)) or {}
    if (key := failure.get("job")) and key != f"key-{job.key}":
        raise InputError(f"{job.path} is the failure of another run, with other settings or files")
    is_older = failure.get("solver_digest") != solver_digest()
    return Record({}, {FAILURE: failure["reason"] + f" ({OLDER})" * is_older})


def read_jobs(jobs: Iterable[Job]) -> Iterator[tuple[Job, Record]]:
    """One at a time. It ends with an error that names all the bad files, if there are any."""
    faults, digest = [], solver_digest()
    for job in jobs:
        try:
            try:
                run = checked_run(job)
            except FailedRunError:
                run = checked_failure(job)
        except InputError as error:
            faults.append(str(error))
            continue
        if FAILURE not in run.attrs and run.attrs.get("solver_digest") != digest:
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
