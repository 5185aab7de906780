localrules:
    summarise,
    tabulate,
    draw,
    write_report,


rule summarise:
    input:
        [job.path for job in package.summarised_jobs(STUDY)],
    output:
        report(f"{RESULTS}/summary.nc", caption="../report/summary.rst", category="Data"),
    log:
        f"{RESULTS}/logs/summary.log",
    conda:
        ENVIRONMENT
    params:
        tbc=tbc,
        study=study_json,
        code=STUDY_CODE,
    message:
        "Summarising the runs in {output}"
    shell:
        "{params.tbc} stage summary --study {params.study:q} 2>&1 | tee {log:q} >&2"


rule tabulate:
    input:
        rules.summarise.output,
    output:
        report(f"{RESULTS}/slopes.csv", caption="../report/slopes.rst", category="Data"),
    log:
        f"{RESULTS}/logs/slopes.log",
    conda:
        ENVIRONMENT
    params:
        tbc=tbc,
        study=study_json,
    shell:
        "{params.tbc} stage slopes --study {params.study:q} 2>&1 | tee {log:q} >&2"


rule draw:
    input:
        lambda wildcards: GALLERY[wildcards.figure].inputs,
    output:
        report(
            f"{RESULTS}/figures/{{figure}}.png",
            caption="../report/figure.rst",
            category=lambda wildcards: GALLERY[wildcards.figure].category,
            labels={"figure": "{figure}"},
        ),
        f"{RESULTS}/figures/{{figure}}.pdf",
    log:
        f"{RESULTS}/logs/figures/{{figure}}.log",
    conda:
        ENVIRONMENT
    params:
        tbc=tbc,
        study=study_json,
        caption=lambda wildcards: GALLERY[wildcards.figure].caption,
        code=FIGURE_CODE,
    shell:
        "{params.tbc} stage figure --figure {wildcards.figure:q} --study {params.study:q} 2>&1"
        " | tee {log:q} >&2"


rule write_report:
    input:
        rules.summarise.output,
    output:
        report(f"{RESULTS}/report.md", caption="../report/claims.rst", category="Data"),
    log:
        f"{RESULTS}/logs/report.log",
    conda:
        ENVIRONMENT
    params:
        tbc=tbc,
        study=study_json,
    shell:
        "{params.tbc} stage report --study {params.study:q} 2>&1 | tee {log:q} >&2"
