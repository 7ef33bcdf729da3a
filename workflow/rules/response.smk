from minority_game.studies.response import plan as response_plan

RESPONSE = PIPELINE.study("minority_game.studies.response")
ROW_SUMS_JOB = PIPELINE.runner(response_plan.ROW_SUMS)
NUDGED_JOB = PIPELINE.runner(response_plan.NUDGED)


rule row_sums:
    """The row sums of G, in that many solutions."""
    output:
        "results/runs/row_sums/alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}_samples-{samples}_replicas-{replicas}_seeds-{seeds}.json",
    log:
        "results/logs/row_sums/alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}_samples-{samples}_replicas-{replicas}_seeds-{seeds}.log",
    group:
        ROW_SUMS_JOB.group
    threads: ROW_SUMS_JOB.threads
    resources:
        **ROW_SUMS_JOB.resources,
    params:
        source=ROW_SUMS_JOB.source,
    run:
        ROW_SUMS_JOB.perform(wildcards, output, threads, log)


rule nudged:
    """The response to a steady field, on that many markets."""
    output:
        "results/runs/nudged/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}_seeds-{seeds}.json",
    log:
        "results/logs/nudged/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}_seeds-{seeds}.log",
    group:
        NUDGED_JOB.group
    threads: NUDGED_JOB.threads
    resources:
        **NUDGED_JOB.resources,
    params:
        source=NUDGED_JOB.source,
    run:
        NUDGED_JOB.perform(wildcards, output, threads, log)


rule response:
    """The integrated response, solved and played."""
    input:
        runs=RESPONSE.run_files(response_plan.runs),
        recipe=RESPONSE.recipe("tables:response"),
    output:
        "results/tables/response.parquet",
    log:
        "results/logs/response.log",
    localrule: True
    run:
        make(input, output, log)


rule response_claims:
    """This study's verdicts."""
    input:
        response=rules.response.output,
        recipe=RESPONSE.recipe("claims:claims"),
    output:
        "results/claims/response.parquet",
    log:
        "results/logs/response_claims.log",
    localrule: True
    run:
        make(input, output, log)
