rule table:
    input:
        table_inputs,
    output:
        table_path("{name}"),
    log:
        "results/logs/table/{name}.log",
    wildcard_constraints:
        name="|".join([*JOBS_BY_TABLE, *DERIVED_TABLES]),
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=5,
    params:
        config=json.dumps(settings),
        source=lambda wildcards: fingerprint("claims" if wildcards.name == "claims" else "table"),
    shell:
        "minority-game step table {wildcards.name:q} {params.config:q} 2>&1 | tee {log:q} >&2"


rule claims_page:
    input:
        table_files(*PAGE_TABLES),
    output:
        CLAIMS_PAGE,
        report(str(CLAIMS_HTML), caption="../report/claims.rst", category="Claims"),
    log:
        "results/logs/claims_page.log",
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=5,
    params:
        source=fingerprint("claims"),
    shell:
        "minority-game step page 2>&1 | tee {log:q} >&2"
