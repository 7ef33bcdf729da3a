# The runs that several studies share. A run file's name holds all of its settings.

from minority_game.pipeline.jobs import kinds

RUNS = PIPELINE.runner()


rule simulate:
    """One game. Runs that differ in q0 play the same market."""
    output:
        "results/runs/{kind,simulate}/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}{variant}.json",
    log:
        "results/logs/{kind,simulate}/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}{variant}.log",
    priority: RUNS.priority
    group:
        RUNS.group
    threads: RUNS.threads
    resources:
        **RUNS.resources,
    run:
        RUNS.perform(wildcards, output, threads, log)


# The same game on that many markets, from `seed` upwards.
use rule simulate as ensemble with:
    output:
        PIPELINE.run_file(kinds.ENSEMBLE),
    log:
        PIPELINE.run_log(kinds.ENSEMBLE),


# One game with sigma(t), C, G and the volatility matrix.
use rule simulate as transient with:
    output:
        PIPELINE.run_file(kinds.TRANSIENT),
    log:
        PIPELINE.run_log(kinds.TRANSIENT),


# One solution of the single-agent process.
use rule simulate as dmft with:
    output:
        PIPELINE.run_file(kinds.DMFT),
    log:
        PIPELINE.run_log(kinds.DMFT),
