# Compare transparent boundary conditions over a grid of methods, profiles, speeds and time steps.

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
    lift_local_rate_limit()


rule all:
    default_target: True
    input:
        f"{RESULTS}/summary.nc",
        f"{RESULTS}/slopes.csv",
        f"{RESULTS}/report.md",
        [f"{RESULTS}/figures/{name}.{kind}" for name in GALLERY for kind in ("png", "pdf")],
        # Named here so that a removed run is solved again, even while the summary looks current.
        list(JOBS),
