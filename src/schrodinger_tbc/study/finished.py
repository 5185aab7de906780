"""Copies of a batch's finished runs. If one job of a batch fails, Snakemake deletes them all.

A job that finds its copy takes that in place of solving again.
"""

import hashlib
import shutil
from pathlib import Path

from schrodinger_tbc.digest import solver_digest
from schrodinger_tbc.inputs.origins import origins
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.jobs import Job, Jobs, folder


def copies_folder(study: Study) -> Path:
    return Path(folder(study), ".finished")


def copy_path(study: Study, job: Job) -> Path:
    """Its name changes with all that the run depends on."""
    inputs = origins({name: name for name in job.given_files})
    key = repr([job.path, job.arguments, inputs, solver_digest()])
    return copies_folder(study) / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.nc"


def restore_finished(jobs: Jobs) -> None:
    """Put back the runs that were deleted with their batch, and remove all the copies."""
    if copies_folder(jobs.study).is_dir():
        for job in (job for job in jobs if not Path(job.path).exists()):
            if (copy := copy_path(jobs.study, job)).exists():
                Path(job.path).parent.mkdir(parents=True, exist_ok=True)
                copy.replace(job.path)
        shutil.rmtree(copies_folder(jobs.study), ignore_errors=True)
