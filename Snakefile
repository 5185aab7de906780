# Compare transparent boundary conditions over a grid of methods, profiles, speeds and time steps,
# and scan the parameters of your own problems. The settings are in config/config.yaml.

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/study.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/aggregate.smk"


onstart:
    tune_the_scheduler()
    if workflow.local_exec:
        package.start_server()


onerror:
    package.restore_finished(JOBS)


onsuccess:
    package.restore_finished(JOBS)
    logger.info(package.closing_words(STUDY, log))


rule all:
    default_target: True
    input:
        PRODUCTS,
        rules.give_verdict.output,
        # Named here so that a removed run is solved again, even while the summary looks current.
        list(JOB_AT),
        STAMP,
