rule solve:
    input:
        lambda wildcards: job_of(wildcards).files,
    output:
        f"{RESULTS}/{{run}}.nc",
    log:
        f"{RESULTS}/logs/{{run}}.log",
    group:
        lambda wildcards: package.batch(job_of(wildcards), forecasts())
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: package.memory_request(job_of(wildcards), attempt),
        runtime=lambda wildcards, attempt: package.time_request(
            job_of(wildcards), attempt, forecasts()
        ),
    params:
        tbc=tbc,
        arguments=lambda wildcards: job_of(wildcards).arguments,
        kept=copy_option,
        code=SOLVER_CODE,
    shell:
        "{params.tbc} solve {params.arguments} {params.kept} --output {output:q} 2>&1 | tee {log:q} >&2"


rule diagonalise:
    output:
        package.spectrum_path(STUDY, "{boundary}"),
    log:
        f"{RESULTS}/logs/spectra/{{boundary}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: package.spectrum_request(STUDY, attempt)[0],
        runtime=lambda wildcards, attempt: package.spectrum_request(STUDY, attempt)[1],
    params:
        tbc=tbc,
        arguments=lambda wildcards: package.spectrum_arguments(STUDY, wildcards.boundary),
        code=SOLVER_CODE,
    shell:
        "{params.tbc} spectrum {params.arguments} --output {output:q} 2>&1 | tee {log:q} >&2"
