rule kernels:
    output:
        touch("results/kernels/{family}"),
    log:
        "results/logs/kernels/{family}.log",
    conda:
        CONDA_ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, attempt: 800 * attempt,
        runtime=lambda wildcards, attempt: 10 * attempt,
    params:
        source=lambda wildcards: fingerprint(wildcards.family),
    shell:
        "minority-game step kernels {wildcards.family:q} 2>&1 | tee {log:q} >&2"


for kind in dict.fromkeys(kind for kind, _ in JOBS):

    rule:
        name:
            kind
        input:
            # Compiled once, before the jobs fan out. Not `ancient`: behind such an input,
            # Snakemake overlooks changed params and would keep the runs of an edited engine.
            about(kind, lambda job: f"results/kernels/{job.family}"),
        output:
            f"results/runs/{kind}/{{name}}.json",
        log:
            f"results/logs/{kind}/{{name}}.log",
        group:
            cost(kind, lambda cost: "short" if cost.is_short else None)
        conda:
            CONDA_ENVIRONMENT
        threads: cost(kind, lambda cost: cost.threads)
        resources:
            mem_mb=request(kind, "mem_mb"),
            runtime=request(kind, "minutes"),
        params:
            kind=kind,
            settings=about(kind, lambda job: job.as_json),
            source=fingerprint(kind),
        shell:
            "minority-game step job {params.kind} {params.settings:q} --threads {threads}"
            " 2>&1 | tee {log:q} >&2"
