from minority_game.studies.calm import plan as calm_plan

CALM = PIPELINE.study("minority_game.studies.calm")


# A run plays the small game on `seeds` markets. That game has only the p agents who still switch
# strategy in the calm state.
use rule simulate as fickle with:
    output:
        PIPELINE.run_file(calm_plan.FICKLE),
    log:
        PIPELINE.run_log(calm_plan.FICKLE),


# A row is one game from a large q0.
use rule task as calm_runs with:
    input:
        runs=CALM.run_files(calm_plan.approach),
        recipe=CALM.recipe("tables:calm_runs"),
    output:
        "results/tables/calm_runs.parquet",
    log:
        "results/logs/calm_runs.log",


# A row is one run of the small game or of the full game, with its sigma^2 / alpha.
use rule task as calm_volatility with:
    input:
        small=CALM.run_files(calm_plan.small),
        full=CALM.run_files(calm_plan.full),
        recipe=CALM.recipe("tables:calm_volatility"),
    output:
        "results/tables/calm_volatility.parquet",
    log:
        "results/logs/calm_volatility.log",


# Figure 13 shows the approach to the calm state, and that state's volatility.
use rule task as fig13_calm with:
    input:
        runs=rules.calm_runs.output,
        volatility=rules.calm_volatility.output,
        recipe=CALM.recipe("figures:fig13_calm"),
    output:
        figure("fig13_calm"),
    log:
        "results/logs/fig13_calm.log",


# A row is the verdict on one claim about the calm state.
use rule task as calm_claims with:
    input:
        runs=rules.calm_runs.output,
        volatility=rules.calm_volatility.output,
        recipe=CALM.recipe("claims:claims"),
    output:
        "results/claims/calm.parquet",
    log:
        "results/logs/calm_claims.log",
