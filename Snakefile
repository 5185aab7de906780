# Compare transparent boundary conditions over a grid of methods, profiles, speeds and time steps,
# and scan the parameters of your own problems. The settings are in config/config.yaml.

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/study.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/aggregate.smk"


onstart:
    narrow_the_choice_of_jobs()
    if workflow.local_exec:
        lift_rate_limit()
        choose_jobs_greedily()
        limit_memory()
        package.start_server()


onsuccess:
    logger.info(package.closing_words(STUDY, log))


rule all:
    default_target: True
    input:
        [f"{RESULTS}/{name}" for name in ("summary.nc", "slopes.csv") if STUDY.methods],
        f"{RESULTS}/report.md",
        SCAN_FILES,
        [f"{RESULTS}/figures/{name}.{kind}" for name in GALLERY for kind in ("png", "pdf")],
        # Named here so that a removed run is solved again, even while the summary looks current.
        list(JOB_AT),
        STAMP,
