from minority_game.studies.limit import plan as limit_plan

LIMIT = PIPELINE.study("minority_game.studies.limit")


# One game with Lambda.
use rule simulate as limit with:
    output:
        PIPELINE.run_file(limit_plan.LIMIT),
    log:
        PIPELINE.run_log(limit_plan.LIMIT),


# The same, started inside the oscillation.
use rule simulate as prepared with:
    output:
        PIPELINE.run_file(limit_plan.PREPARED),
    log:
        PIPELINE.run_log(limit_plan.PREPARED),


# One game with the response g.
use rule simulate as frozen with:
    output:
        PIPELINE.run_file(limit_plan.FROZEN),
    log:
        PIPELINE.run_log(limit_plan.FROZEN),


# One row per run from a uniform start.
use rule task as limit_runs with:
    input:
        runs=LIMIT.run_files(limit_plan.runs),
        recipe=LIMIT.recipe("tables:limit_runs"),
    output:
        "results/tables/limit_runs.parquet",
    log:
        "results/logs/limit_runs.log",


# One row per prepared run.
use rule task as prepared_runs with:
    input:
        runs=LIMIT.run_files(limit_plan.prepared_runs),
        recipe=LIMIT.recipe("tables:prepared_runs"),
    output:
        "results/tables/prepared_runs.parquet",
    log:
        "results/logs/prepared_runs.log",


# One row per run of the low branch.
use rule task as frozen_runs with:
    input:
        runs=LIMIT.run_files(limit_plan.frozen_runs),
        recipe=LIMIT.recipe("tables:frozen_runs"),
    output:
        "results/tables/frozen_runs.parquet",
    log:
        "results/logs/frozen_runs.log",


# Extrapolations to alpha = 0.
use rule task as constants with:
    input:
        limit_runs=rules.limit_runs.output,
        recipe=LIMIT.recipe("tables:constants"),
    output:
        "results/tables/constants.parquet",
    log:
        "results/logs/constants.log",


# The approach to the constants.
use rule task as fig10_constants with:
    input:
        limit_runs=rules.limit_runs.output,
        constants=rules.constants.output,
        recipe=LIMIT.recipe("figures:fig10_constants"),
    output:
        figure("fig10_constants"),
    log:
        "results/logs/fig10_constants.log",


# This study's verdicts.
use rule task as limit_claims with:
    input:
        limit_runs=rules.limit_runs.output,
        prepared=rules.prepared_runs.output,
        frozen=rules.frozen_runs.output,
        calm=rules.calm_volatility.output,
        recipe=LIMIT.recipe("claims:claims"),
    output:
        "results/claims/limit.parquet",
    log:
        "results/logs/limit_claims.log",
