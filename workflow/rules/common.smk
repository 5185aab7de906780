import os
import shlex
import sys
from contextlib import suppress
from functools import cache
from heapq import nlargest

from snakemake.exceptions import WorkflowError

import schrodinger_tbc.rules as package

# Snakemake's reading of the files is not used, since it takes 045 for 37. `make run` names its
# file in the environment, which keeps it from that reader altogether.
FILES = [os.environ.get("TBC_CONFIG"), *workflow.config_settings.configfiles]
try:
    STUDY = package.read_study(FILES, workflow.config_settings.config)
    JOBS = package.Jobs(STUDY)
    if workflow.is_main_process:
        package.check_packets(JOBS.compared)
except package.InputError as error:
    sys.exit(f"Error in the configuration: {error}")

if workflow.is_main_process:
    if JOBS.left_out:
        logger.warning(JOBS.left_out)
    if not (workflow.output_settings.dryrun or workflow.output_settings.verbose):
        package.quieten(logger)

RESULTS = package.folder(STUDY)
JOB_AT = {job.path: job for job in JOBS}
SCAN_FILES = [package.scan_path(STUDY, name) for name in STUDY.scans]
GALLERY = package.gallery(STUDY)
PRODUCTS = [
    *(f"{RESULTS}/{name}" for name in ("summary.nc", "slopes.csv") if STUDY.methods),
    f"{RESULTS}/report.md",
    *SCAN_FILES,
    *(f"{RESULTS}/figures/{name}.{kind}" for name in GALLERY for kind in ("png", "pdf")),
]
ENVIRONMENT = "../envs/environment.yaml"
READY_JOBS = 32

# Snakemake does not see edits to imported code, so each rule takes a digest of it as a param.
SOLVER_CODE = package.code_digest("solver")
STUDY_CODE = package.code_digest("study")
FIGURE_CODE = package.code_digest("figures")
STAMP = package.stamp_path(STUDY)


wildcard_constraints:
    run=r"(runs|snapshots|sweeps|scans/[^/]+)/.+",
    scan=r"[^/]+",
    boundary="|".join(package.BOUNDARIES),


def tbc(wildcards, output):
    """The command line in Snakemake's own Python, whose environment need not be activated.

    A param that takes `output` is not tracked, so moving the environment solves nothing again.
    """
    return f"{shlex.quote(sys.executable)} -P -m schrodinger_tbc"


def job_of(wildcards):
    path = f"{RESULTS}/{wildcards.run}.nc"
    if path not in JOB_AT:
        raise WorkflowError(f"{path} is not in this study. Add it to the configuration.")
    return JOB_AT[path]


def copy_option(wildcards, output):
    """On a cluster, a job of a batch keeps a copy of its run. This param is not tracked either."""
    if workflow.is_main_process or not package.batch(job := job_of(wildcards)):
        return ""
    return shlex.join(["--copy", str(package.copy_path(STUDY, job))])


@cache
def forecasts():
    """Only a cluster needs to know how long a solve to a tolerance takes, and that costs seconds."""
    is_for_cluster = workflow.group_settings.group_components or not workflow.local_exec
    return package.forecasts(JOBS) if workflow.is_main_process and is_for_cluster else {}


def study_json(wildcards):
    """A function, as Snakemake would read the braces of a plain string as wildcards."""
    return STUDY.model_dump_json()


def stage(step):
    """The study goes through a pipe, as an argument holds at most 128 KiB."""
    command = "printf %s {params.study:q} | {params.tbc} stage STEP --study - 2>&1"
    return f"{command.replace('STEP', step)} | tee {{log:q}} >&2"


def tune_the_scheduler():
    """These reach into Snakemake. If its internals have changed, the study runs without them."""
    local = lift_rate_limit, choose_jobs_greedily, limit_memory
    for tune in (narrow_the_choice_of_jobs, *(local if workflow.local_exec else ())):
        with suppress(Exception):
            tune()


def lift_rate_limit():
    """Only a cluster needs the limiter's protection.

    In Snakemake 9.27 it sets a timer at every wake-up, and each timer is a wake-up, so after a few
    hundred jobs it spins a whole core.
    """
    workflow.scheduler.job_rate_limiter = None


def choose_jobs_greedily():
    """By default Snakemake starts a solver of linear programmes for each choice of jobs.

    Every job here takes one core, so that gains nothing, and it costs a tenth of a short solve.
    A choice on the command line or in a profile stands.
    """
    options = ("--scheduler", "--profile", "--workflow-profile")
    if not any(word.startswith(options) for word in sys.argv) and not os.getenv(
        "SNAKEMAKE_PROFILE"
    ):
        workflow.scheduler._job_selector = workflow.scheduler.job_selector_greedy


def narrow_the_choice_of_jobs():
    """Snakemake 9.27 asks every ready job for its resources anew in each round of scheduling.

    So a round gets only so many to choose from, those of the highest priority.
    """
    usual = type(workflow.scheduler)
    ready = usual.open_jobs.fget
    most = READY_JOBS + 2 * (workflow.resource_settings.cores or 0)
    if not workflow.local_exec:
        most += workflow.resource_settings.nodes or 0

    class Scheduler(usual):
        @property
        def open_jobs(self):
            return nlargest(most, ready(self), key=lambda job: getattr(job, "priority", 0))

    workflow.scheduler.__class__ = Scheduler


def limit_memory():
    """As `--resources mem_mb=…` would, unless that is given.

    Whether the run is local is known only once the scheduler has copied the limits.
    """
    if "mem_mb" not in workflow.scheduler.global_resources:
        workflow.register_resource("mem_mb", megabytes := package.local_megabytes())
        workflow.scheduler.global_resources["mem_mb"] = megabytes
