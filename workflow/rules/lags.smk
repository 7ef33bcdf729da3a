from minority_game.studies.lags import plan as lags_plan

LAGS = PIPELINE.study("minority_game.studies.lags")


# One game with C(tau) and Xi at long times.
use rule simulate as lags with:
    output:
        PIPELINE.run_file(lags_plan.LAGS),
    log:
        PIPELINE.run_log(lags_plan.LAGS),


# The moments of the bids in two ways, on that many markets.
use rule simulate as bids with:
    output:
        PIPELINE.run_file(lags_plan.BIDS),
    log:
        PIPELINE.run_log(lags_plan.BIDS),


# One row per run.
use rule task as lags_table with:
    input:
        runs=LAGS.run_files(lags_plan.runs),
        recipe=LAGS.recipe("tables:lags"),
    output:
        "results/tables/lags.parquet",
    log:
        "results/logs/lags_table.log",


# One row per market.
use rule task as bids_table with:
    input:
        runs=LAGS.run_files(lags_plan.bids),
        recipe=LAGS.recipe("tables:bids"),
    output:
        "results/tables/bids.parquet",
    log:
        "results/logs/bids_table.log",


# This study's verdicts.
use rule task as lags_claims with:
    input:
        lags=rules.lags_table.output,
        bids=rules.bids_table.output,
        recipe=LAGS.recipe("claims:claims"),
    output:
        "results/claims/lags.parquet",
    log:
        "results/logs/lags_claims.log",
