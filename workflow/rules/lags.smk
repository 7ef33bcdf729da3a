from minority_game.studies.lags import plan as lags_plan

LAGS = PIPELINE.study("minority_game.studies.lags")
LAGS_JOB = PIPELINE.runner(lags_plan.LAGS)
BIDS_JOB = PIPELINE.runner(lags_plan.BIDS)


rule lags:
    """One game with C(tau) and Xi at long times."""
    output:
        "results/runs/lags/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}.json",
    log:
        "results/logs/lags/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}.log",
    group:
        LAGS_JOB.group
    threads: LAGS_JOB.threads
    resources:
        **LAGS_JOB.resources,
    params:
        source=LAGS_JOB.source,
    run:
        LAGS_JOB.perform(wildcards, output, threads, log)


rule bids:
    """The moments of the bids in two ways, on that many markets."""
    output:
        "results/runs/bids/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}_seeds-{seeds}.json",
    log:
        "results/logs/bids/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}_seeds-{seeds}.log",
    group:
        BIDS_JOB.group
    threads: BIDS_JOB.threads
    resources:
        **BIDS_JOB.resources,
    params:
        source=BIDS_JOB.source,
    run:
        BIDS_JOB.perform(wildcards, output, threads, log)


rule lags_table:
    """One row per run."""
    input:
        runs=LAGS.run_files(lags_plan.runs),
        recipe=LAGS.recipe("tables:lags"),
    output:
        "results/tables/lags.parquet",
    log:
        "results/logs/lags_table.log",
    localrule: True
    run:
        make(input, output, log)


rule bids_table:
    """One row per market."""
    input:
        runs=LAGS.run_files(lags_plan.bids),
        recipe=LAGS.recipe("tables:bids"),
    output:
        "results/tables/bids.parquet",
    log:
        "results/logs/bids_table.log",
    localrule: True
    run:
        make(input, output, log)


rule lags_claims:
    """This study's verdicts."""
    input:
        lags=rules.lags_table.output,
        bids=rules.bids_table.output,
        recipe=LAGS.recipe("claims:claims"),
    output:
        "results/claims/lags.parquet",
    log:
        "results/logs/lags_claims.log",
    localrule: True
    run:
        make(input, output, log)
