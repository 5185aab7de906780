import shlex
import sys

from snakemake.exceptions import WorkflowError

import schrodinger_tbc.rules as package

try:
    STUDY = package.Study.parse(config)
except package.InputError as error:
    sys.exit(f"Error in the configuration: {error}")

if workflow.is_main_process and (notice := package.left_out(STUDY)):
    logger.warning(notice)

RESULTS = package.folder(STUDY)
JOBS = {job.path: job for job in package.all_jobs(STUDY)}
GALLERY = package.gallery(STUDY)
ENVIRONMENT = "../envs/environment.yaml"

# Snakemake does not see edits to imported code, so each rule takes a digest of it as a param.
SOLVER_CODE = package.code_digest("solver")
STUDY_CODE = package.code_digest("study")
FIGURE_CODE = package.code_digest("figures")


wildcard_constraints:
    run=r"(runs|snapshots|sweeps)/.+",
    boundary="|".join(package.BOUNDARIES),


def tbc(wildcards, output):
    """The command line in Snakemake's own Python, whose environment need not be activated.

    A param that takes `output` is not tracked, so moving the environment solves nothing again.
    """
    return f"{shlex.quote(sys.executable)} -P -m schrodinger_tbc"


def job_of(wildcards):
    path = f"{RESULTS}/{wildcards.run}.nc"
    if path not in JOBS:
        raise WorkflowError(f"{path} is not in this study. Add it to the configuration.")
    return JOBS[path]


def study_json(wildcards):
    """A function, as Snakemake would read the braces of a plain string as wildcards."""
    return STUDY.model_dump_json()


def lift_local_rate_limit():
    """Only a cluster needs the limiter's protection.

    In Snakemake 9.27 it sets a timer at every wake-up, and each timer is a wake-up, so after a few
    hundred jobs it spins a whole core.
    """
    if workflow.local_exec:
        workflow.scheduler.job_rate_limiter = None
