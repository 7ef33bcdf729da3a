# The runs that several studies share. A run file's name holds all of its settings.

from minority_game.pipeline.jobs import kinds

SIMULATE_JOB = PIPELINE.runner(jobs.SIMULATE)
ENSEMBLE_JOB = PIPELINE.runner(jobs.ENSEMBLE)
TRANSIENT_JOB = PIPELINE.runner(jobs.TRANSIENT)
DMFT_JOB = PIPELINE.runner(jobs.DMFT)


rule simulate:
    """One game. Runs that differ in q0 play the same market."""
    output:
        "results/runs/simulate/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}{variant}.json",
    log:
        "results/logs/simulate/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}{variant}.log",
    group:
        SIMULATE_JOB.group
    threads: SIMULATE_JOB.threads
    resources:
        **SIMULATE_JOB.resources,
    params:
        source=SIMULATE_JOB.source,
    run:
        SIMULATE_JOB.perform(wildcards, output, threads, log)


rule ensemble:
    """The same game on that many markets, from `seed` upwards."""
    output:
        "results/runs/ensemble/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}{variant}_seeds-{seeds}.json",
    log:
        "results/logs/ensemble/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}{variant}_seeds-{seeds}.log",
    group:
        ENSEMBLE_JOB.group
    threads: ENSEMBLE_JOB.threads
    resources:
        **ENSEMBLE_JOB.resources,
    params:
        source=ENSEMBLE_JOB.source,
    run:
        ENSEMBLE_JOB.perform(wildcards, output, threads, log)


rule transient:
    """One game with sigma(t), C, G and the volatility matrix."""
    output:
        "results/runs/transient/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}.json",
    log:
        "results/logs/transient/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}.log",
    group:
        TRANSIENT_JOB.group
    threads: TRANSIENT_JOB.threads
    resources:
        **TRANSIENT_JOB.resources,
    params:
        source=TRANSIENT_JOB.source,
    run:
        TRANSIENT_JOB.perform(wildcards, output, threads, log)


rule dmft:
    """One solution of the single-agent process."""
    output:
        "results/runs/dmft/alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}_samples-{samples}_replicas-{replicas}_matrices-{matrices}.json",
    log:
        "results/logs/dmft/alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}_samples-{samples}_replicas-{replicas}_matrices-{matrices}.log",
    group:
        DMFT_JOB.group
    threads: DMFT_JOB.threads
    resources:
        **DMFT_JOB.resources,
    params:
        source=DMFT_JOB.source,
    run:
        DMFT_JOB.perform(wildcards, output, threads, log)
