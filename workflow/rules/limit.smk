from minority_game.studies.limit import plan as limit_plan

LIMIT = PIPELINE.study("minority_game.studies.limit")


# A run is one game in which all agents start at q0. It also measures Lambda, the spread of the
# steady part of the valuations.
use rule simulate as limit with:
    output:
        PIPELINE.run_file(limit_plan.LIMIT),
    log:
        PIPELINE.run_log(limit_plan.LIMIT),


# A run is one game that starts inside the oscillation. It also measures Lambda.
use rule simulate as prepared with:
    output:
        PIPELINE.run_file(limit_plan.PREPARED),
    log:
        PIPELINE.run_log(limit_plan.PREPARED),


# A run is one game from a q0 that freezes. It also measures g, the response after one step.
use rule simulate as frozen with:
    output:
        PIPELINE.run_file(limit_plan.FROZEN),
    log:
        PIPELINE.run_log(limit_plan.FROZEN),


# A row is one game in which all agents started at q0.
use rule task as limit_runs with:
    input:
        runs=LIMIT.run_files(limit_plan.runs),
        recipe=LIMIT.recipe("tables:limit_runs"),
    output:
        "results/tables/limit_runs.parquet",
    log:
        "results/logs/limit_runs.log",


# A row is one game that started inside the oscillation.
use rule task as prepared_runs with:
    input:
        runs=LIMIT.run_files(limit_plan.prepared_runs),
        recipe=LIMIT.recipe("tables:prepared_runs"),
    output:
        "results/tables/prepared_runs.parquet",
    log:
        "results/logs/prepared_runs.log",


# A row is one game in the frozen state, whose volatility is low.
use rule task as frozen_runs with:
    input:
        runs=LIMIT.run_files(limit_plan.frozen_runs),
        recipe=LIMIT.recipe("tables:frozen_runs"),
    output:
        "results/tables/frozen_runs.parquet",
    log:
        "results/logs/frozen_runs.log",


# A row is one quantity at one q0, extrapolated to alpha = 0.
use rule task as constants with:
    input:
        limit_runs=rules.limit_runs.output,
        recipe=LIMIT.recipe("tables:constants"),
    output:
        "results/tables/constants.parquet",
    log:
        "results/logs/constants.log",


# Figure 10 shows how those quantities approach their limits as alpha falls.
use rule task as fig10_constants with:
    input:
        limit_runs=rules.limit_runs.output,
        constants=rules.constants.output,
        recipe=LIMIT.recipe("figures:fig10_constants"),
    output:
        figure("fig10_constants"),
    log:
        "results/logs/fig10_constants.log",


# A row is the verdict on one claim about the limit of small alpha.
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
