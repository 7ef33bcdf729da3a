from minority_game.studies.onset import plan as onset_plan

ONSET = PIPELINE.study("minority_game.studies.onset")


# A run records sigma(t) and the matrices C, G and Xi of the first steps, on `seeds` markets.
use rule simulate as first_steps with:
    output:
        PIPELINE.run_file(onset_plan.FIRST_STEPS),
    log:
        PIPELINE.run_log(onset_plan.FIRST_STEPS),


# A run measures how many agents leave their first strategy and how soon, on `seeds` markets.
use rule simulate as thaw with:
    output:
        PIPELINE.run_file(onset_plan.THAW),
    log:
        PIPELINE.run_log(onset_plan.THAW),


# A row is one game, with its correlation C, response G and noise covariance Sigma at t = 0 and 1.
use rule task as onset with:
    input:
        runs=ONSET.run_files(onset_plan.runs),
        recipe=ONSET.recipe("tables:onset"),
    output:
        "results/tables/onset.parquet",
    log:
        "results/logs/onset.log",


# A row is one game on a further seed, with the columns of the table `onset`.
use rule task as onset_more with:
    input:
        runs=ONSET.run_files(onset_plan.more_runs),
        recipe=ONSET.recipe("tables:onset_more"),
    output:
        "results/tables/onset_more.parquet",
    log:
        "results/logs/onset_more.log",


# A row is one game at small alpha, with how many of its agents switch strategy and how soon.
use rule task as thaw_table with:
    input:
        runs=ONSET.run_files(onset_plan.thaws),
        recipe=ONSET.recipe("tables:thaw"),
    output:
        "results/tables/thaw.parquet",
    log:
        "results/logs/thaw_table.log",


# A row is the verdict on one claim about the first time steps.
use rule task as onset_claims with:
    input:
        onset=rules.onset.output,
        more=rules.onset_more.output,
        thaw=rules.thaw_table.output,
        recipe=ONSET.recipe("claims:claims"),
    output:
        "results/claims/onset.parquet",
    log:
        "results/logs/onset_claims.log",
