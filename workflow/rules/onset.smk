from minority_game.studies.onset import plan as onset_plan

ONSET = PIPELINE.study("minority_game.studies.onset")
FIRST_STEPS_JOB = PIPELINE.runner(onset_plan.FIRST_STEPS)
THAW_JOB = PIPELINE.runner(onset_plan.THAW)


rule first_steps:
    """`transient` on that many markets."""
    output:
        "results/runs/first_steps/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}_seeds-{seeds}.json",
    log:
        "results/logs/first_steps/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}_seeds-{seeds}.log",
    group:
        FIRST_STEPS_JOB.group
    threads: FIRST_STEPS_JOB.threads
    resources:
        **FIRST_STEPS_JOB.resources,
    params:
        source=FIRST_STEPS_JOB.source,
    run:
        FIRST_STEPS_JOB.perform(wildcards, output, threads, log)


rule thaw:
    """Who switches first, on that many markets."""
    output:
        "results/runs/thaw/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}_seeds-{seeds}.json",
    log:
        "results/logs/thaw/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}_seeds-{seeds}.log",
    group:
        THAW_JOB.group
    threads: THAW_JOB.threads
    resources:
        **THAW_JOB.resources,
    params:
        source=THAW_JOB.source,
    run:
        THAW_JOB.perform(wildcards, output, threads, log)


rule onset:
    """C, G and Sigma at the first step."""
    input:
        runs=ONSET.run_files(onset_plan.runs),
        recipe=ONSET.recipe("tables:onset"),
    output:
        "results/tables/onset.parquet",
    log:
        "results/logs/onset.log",
    localrule: True
    run:
        make(input, output, log)


rule onset_more:
    """The same for further seeds."""
    input:
        runs=ONSET.run_files(onset_plan.more_runs),
        recipe=ONSET.recipe("tables:onset_more"),
    output:
        "results/tables/onset_more.parquet",
    log:
        "results/logs/onset_more.log",
    localrule: True
    run:
        make(input, output, log)


rule thaw_table:
    """The first steps at small alpha."""
    input:
        runs=ONSET.run_files(onset_plan.thaws),
        recipe=ONSET.recipe("tables:thaw"),
    output:
        "results/tables/thaw.parquet",
    log:
        "results/logs/thaw_table.log",
    localrule: True
    run:
        make(input, output, log)


rule onset_claims:
    """This study's verdicts."""
    input:
        onset=rules.onset.output,
        more=rules.onset_more.output,
        thaw=rules.thaw_table.output,
        recipe=ONSET.recipe("claims:claims"),
    output:
        "results/claims/onset.parquet",
    log:
        "results/logs/onset_claims.log",
    localrule: True
    run:
        make(input, output, log)
