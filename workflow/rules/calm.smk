from minority_game.studies.calm import plan as calm_plan

CALM = PIPELINE.study("minority_game.studies.calm")


# The game of the p fickle agents, on that many markets.
use rule simulate as fickle with:
    output:
        PIPELINE.run_file(calm_plan.FICKLE),
    log:
        PIPELINE.run_log(calm_plan.FICKLE),


# One row per run from a large q0.
use rule task as calm_runs with:
    input:
        runs=CALM.run_files(calm_plan.approach),
        recipe=CALM.recipe("tables:calm_runs"),
    output:
        "results/tables/calm_runs.parquet",
    log:
        "results/logs/calm_runs.log",


# One row per run of the small and of the full game.
use rule task as calm_volatility with:
    input:
        small=CALM.run_files(calm_plan.small),
        full=CALM.run_files(calm_plan.full),
        recipe=CALM.recipe("tables:calm_volatility"),
    output:
        "results/tables/calm_volatility.parquet",
    log:
        "results/logs/calm_volatility.log",


# The approach to the calm state, and its volatility.
use rule task as fig13_calm with:
    input:
        runs=rules.calm_runs.output,
        volatility=rules.calm_volatility.output,
        recipe=CALM.recipe("figures:fig13_calm"),
    output:
        figure("fig13_calm"),
    log:
        "results/logs/fig13_calm.log",


# This study's verdicts.
use rule task as calm_claims with:
    input:
        runs=rules.calm_runs.output,
        volatility=rules.calm_volatility.output,
        recipe=CALM.recipe("claims:claims"),
    output:
        "results/claims/calm.parquet",
    log:
        "results/logs/calm_claims.log",
