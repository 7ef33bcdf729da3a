# These rules make the runs that several studies share. A run file's name holds all of its settings.

from minority_game.pipeline.jobs import kinds

RUNS = PIPELINE.runner()


rule simulate:
    """Plays one game. Runs that differ only in q0 play the same market."""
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


# Plays the same game on as many markets as `seeds` says, from `seed` upwards.
use rule simulate as ensemble with:
    output:
        PIPELINE.run_file(kinds.ENSEMBLE),
    log:
        PIPELINE.run_log(kinds.ENSEMBLE),


# Plays one game, and records sigma(t), the correlation C, the response G and the volatility matrix.
use rule simulate as transient with:
    output:
        PIPELINE.run_file(kinds.TRANSIENT),
    log:
        PIPELINE.run_log(kinds.TRANSIENT),


# Solves the single-agent process, which describes the game with infinitely many agents.
use rule simulate as dmft with:
    output:
        PIPELINE.run_file(kinds.DMFT),
    log:
        PIPELINE.run_log(kinds.DMFT),
