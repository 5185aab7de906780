"""Compare transparent boundary conditions over a method × profile × speed × Δt grid."""

from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")


# Snakemake's own reader would end in a traceback.
try:
    Path("config/config.yaml").read_text(encoding="utf-8")
except UnicodeDecodeError:
    raise SystemExit("Error in the configuration: save config/config.yaml as UTF-8")
except OSError:
    pass  # Snakemake explains this one.


configfile: "config/config.yaml"


report: "workflow/report/study.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/aggregate.smk"


onstart:
    # Snakemake 9.27's rate limiter sets a timer at every wake-up, and each timer is a wake-up, so
    # after a few hundred jobs it spins a whole core. Only a cluster needs its protection.
    if workflow.local_exec:
        workflow.scheduler.job_rate_limiter = None


rule all:
    default_target: True
    input:
        f"{RESULTS}/summary.nc",
        f"{RESULTS}/slopes.csv",
        f"{RESULTS}/report.md",
        [f"{RESULTS}/figures/{name}.{kind}" for name in GALLERY for kind in ("png", "pdf")],
        # Named here so that a removed run is solved again, even while the summary looks current.
        list(JOBS),
