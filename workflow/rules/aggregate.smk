localrules:
    stamp,
    summarise,
    gather,
    tabulate,
    draw,
    write_report,
    give_verdict,


# Without .snakemake/, no change of a param is seen. A new name still has the runs checked again.
rule stamp:
    output:
        STAMP,
    log:
        f"{RESULTS}/logs/stamp.log",
    conda:
        ENVIRONMENT
    shell:
        'rm -f "$(dirname {output:q})"/*.stamp && touch {output:q} 2>{log:q}'


rule summarise:
    input:
        STAMP,
        [job.path for job in JOBS.summarised],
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
    shell:
        stage("summary")


rule gather:
    input:
        STAMP,
        lambda wildcards: [job.path for job in JOBS.scans[wildcards.scan]],
    output:
        report(f"{RESULTS}/scans/{{scan}}.nc", caption="../report/scan.rst", category="Data"),
    log:
        f"{RESULTS}/logs/scans/{{scan}}.log",
    conda:
        ENVIRONMENT
    params:
        tbc=tbc,
        study=study_json,
        code=STUDY_CODE,
    shell:
        stage("scan --scan {wildcards.scan:q}")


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
        stage("slopes")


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
        stage("figure --figure {wildcards.figure:q}")


rule write_report:
    input:
        rules.summarise.output if STUDY.methods else [],
        SCAN_FILES,
    output:
        report(f"{RESULTS}/report.md", caption="../report/claims.rst", category="Data"),
    log:
        f"{RESULTS}/logs/report.log",
    conda:
        ENVIRONMENT
    params:
        tbc=tbc,
        study=study_json,
        code=STUDY_CODE,
    shell:
        stage("report")


# It comes last, so that a study which has failed still makes all that it can.
rule give_verdict:
    input:
        PRODUCTS,
    output:
        f"{RESULTS}/logs/succeeded",
    log:
        f"{RESULTS}/logs/verdict.log",
    conda:
        ENVIRONMENT
    params:
        tbc=tbc,
        study=study_json,
    shell:
        stage("verdict") + " && touch {output:q}"
