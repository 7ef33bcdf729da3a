from minority_game.studies.lags import plan as lags_plan

LAGS = PIPELINE.study("minority_game.studies.lags")


# A run is one game, with its correlation C(tau) and its volatility matrix at distant times.
use rule simulate as lags with:
    output:
        PIPELINE.run_file(lags_plan.LAGS),
    log:
        PIPELINE.run_log(lags_plan.LAGS),


# A run measures the moments of the total bid, from the bids and from the spins, on `seeds` markets.
use rule simulate as bids with:
    output:
        PIPELINE.run_file(lags_plan.BIDS),
    log:
        PIPELINE.run_log(lags_plan.BIDS),


# A row is one game, with its correlations in time.
use rule task as lags_table with:
    input:
        runs=LAGS.run_files(lags_plan.runs),
        recipe=LAGS.recipe("tables:lags"),
    output:
        "results/tables/lags.parquet",
    log:
        "results/logs/lags_table.log",


# A row is one market, with the moments of its total bid.
use rule task as bids_table with:
    input:
        runs=LAGS.run_files(lags_plan.bids),
        recipe=LAGS.recipe("tables:bids"),
    output:
        "results/tables/bids.parquet",
    log:
        "results/logs/bids_table.log",


# A row is the verdict on one claim about correlations in time or about the bids.
use rule task as lags_claims with:
    input:
        lags=rules.lags_table.output,
        bids=rules.bids_table.output,
        recipe=LAGS.recipe("claims:claims"),
    output:
        "results/claims/lags.parquet",
    log:
        "results/logs/lags_claims.log",
