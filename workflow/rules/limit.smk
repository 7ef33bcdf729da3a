from minority_game.studies.limit import plan as limit_plan

LIMIT = PIPELINE.study("minority_game.studies.limit")
LIMIT_JOB = PIPELINE.runner(limit_plan.LIMIT)
PREPARED_JOB = PIPELINE.runner(limit_plan.PREPARED)
FROZEN_JOB = PIPELINE.runner(limit_plan.FROZEN)


rule limit:
    """One game with Lambda."""
    output:
        "results/runs/limit/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}.json",
    log:
        "results/logs/limit/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}.log",
    group:
        LIMIT_JOB.group
    threads: LIMIT_JOB.threads
    resources:
        **LIMIT_JOB.resources,
    params:
        source=LIMIT_JOB.source,
    run:
        LIMIT_JOB.perform(wildcards, output, threads, log)


rule prepared:
    """The same, started inside the oscillation."""
    output:
        "results/runs/prepared/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}.json",
    log:
        "results/logs/prepared/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}.log",
    group:
        PREPARED_JOB.group
    threads: PREPARED_JOB.threads
    resources:
        **PREPARED_JOB.resources,
    params:
        source=PREPARED_JOB.source,
    run:
        PREPARED_JOB.perform(wildcards, output, threads, log)


rule frozen:
    """One game with the response g."""
    output:
        "results/runs/frozen/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}.json",
    log:
        "results/logs/frozen/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}.log",
    group:
        FROZEN_JOB.group
    threads: FROZEN_JOB.threads
    resources:
        **FROZEN_JOB.resources,
    params:
        source=FROZEN_JOB.source,
    run:
        FROZEN_JOB.perform(wildcards, output, threads, log)


rule limit_runs:
    """One row per run from a uniform start."""
    input:
        runs=LIMIT.run_files(limit_plan.runs),
        recipe=LIMIT.recipe("tables:limit_runs"),
    output:
        "results/tables/limit_runs.parquet",
    log:
        "results/logs/limit_runs.log",
    localrule: True
    run:
        make(input, output, log)


rule prepared_runs:
    """One row per prepared run."""
    input:
        runs=LIMIT.run_files(limit_plan.prepared_runs),
        recipe=LIMIT.recipe("tables:prepared_runs"),
    output:
        "results/tables/prepared_runs.parquet",
    log:
        "results/logs/prepared_runs.log",
    localrule: True
    run:
        make(input, output, log)


rule frozen_runs:
    """One row per run of the low branch."""
    input:
        runs=LIMIT.run_files(limit_plan.frozen_runs),
        recipe=LIMIT.recipe("tables:frozen_runs"),
    output:
        "results/tables/frozen_runs.parquet",
    log:
        "results/logs/frozen_runs.log",
    localrule: True
    run:
        make(input, output, log)


rule constants:
    """Extrapolations to alpha = 0."""
    input:
        limit_runs=rules.limit_runs.output,
        recipe=LIMIT.recipe("tables:constants"),
    output:
        "results/tables/constants.parquet",
    log:
        "results/logs/constants.log",
    localrule: True
    run:
        make(input, output, log)


rule fig10_constants:
    """The approach to the constants."""
    input:
        limit_runs=rules.limit_runs.output,
        constants=rules.constants.output,
        recipe=LIMIT.recipe("figures:fig10_constants"),
    output:
        report(
            "figures/fig10_constants.png",
            caption="../report/fig10_constants.rst",
            category="Figures",
            labels={"figure": "10 constants"},
        ),
        "figures/fig10_constants.pdf",
        "figures/fig10_constants.csv",
    log:
        "results/logs/fig10_constants.log",
    localrule: True
    run:
        make(input, output, log)


rule limit_claims:
    """This study's verdicts."""
    input:
        limit_runs=rules.limit_runs.output,
        prepared=rules.prepared_runs.output,
        frozen=rules.frozen_runs.output,
        recipe=LIMIT.recipe("claims:claims"),
    output:
        "results/claims/limit.parquet",
    log:
        "results/logs/limit_claims.log",
    localrule: True
    run:
        make(input, output, log)
