from minority_game.studies.onset import plan as onset_plan

ONSET = PIPELINE.study("minority_game.studies.onset")


# `transient` on that many markets.
use rule simulate as first_steps with:
    output:
        PIPELINE.run_file(onset_plan.FIRST_STEPS),
    log:
        PIPELINE.run_log(onset_plan.FIRST_STEPS),


# Who switches first, on that many markets.
use rule simulate as thaw with:
    output:
        PIPELINE.run_file(onset_plan.THAW),
    log:
        PIPELINE.run_log(onset_plan.THAW),


# C, G and Sigma at the first step.
use rule task as onset with:
    input:
        runs=ONSET.run_files(onset_plan.runs),
        recipe=ONSET.recipe("tables:onset"),
    output:
        "results/tables/onset.parquet",
    log:
        "results/logs/onset.log",


# The same for further seeds.
use rule task as onset_more with:
    input:
        runs=ONSET.run_files(onset_plan.more_runs),
        recipe=ONSET.recipe("tables:onset_more"),
    output:
        "results/tables/onset_more.parquet",
    log:
        "results/logs/onset_more.log",


# The first steps at small alpha.
use rule task as thaw_table with:
    input:
        runs=ONSET.run_files(onset_plan.thaws),
        recipe=ONSET.recipe("tables:thaw"),
    output:
        "results/tables/thaw.parquet",
    log:
        "results/logs/thaw_table.log",


# This study's verdicts.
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
