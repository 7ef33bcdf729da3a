from minority_game.studies.family import plan as family_plan

FAMILY = PIPELINE.study("minority_game.studies.family")


# One game from two starts, on that many markets.
use rule simulate as memory with:
    output:
        PIPELINE.run_file(family_plan.STARTS),
    log:
        PIPELINE.run_log(family_plan.STARTS),


# The law of the attendance, on that many markets.
use rule simulate as tails with:
    output:
        PIPELINE.run_file(family_plan.TAILS),
    log:
        PIPELINE.run_log(family_plan.TAILS),


# One row per run.
use rule task as family_runs with:
    input:
        runs=FAMILY.run_files(family_plan.runs),
        recipe=FAMILY.recipe("tables:family_runs"),
    output:
        "results/tables/family_runs.parquet",
    log:
        "results/logs/family_runs.log",


# One row per solution.
use rule task as family_solutions with:
    input:
        runs=FAMILY.run_files(family_plan.solutions),
        recipe=FAMILY.recipe("tables:family_solutions"),
    output:
        "results/tables/family_solutions.parquet",
    log:
        "results/logs/family_solutions.log",


# One row per pair of starts.
use rule task as family_memory with:
    input:
        runs=FAMILY.run_files(family_plan.starts),
        recipe=FAMILY.recipe("tables:family_memory"),
    output:
        "results/tables/family_memory.parquet",
    log:
        "results/logs/family_memory.log",


# One row per market of the grand canonical game.
use rule task as family_tails with:
    input:
        runs=FAMILY.run_files(family_plan.tails),
        recipe=FAMILY.recipe("tables:family_tails"),
    output:
        "results/tables/family_tails.parquet",
    log:
        "results/logs/family_tails.log",


# Each game on its theory.
use rule task as fig14_family with:
    input:
        runs=rules.family_runs.output,
        solutions=rules.family_solutions.output,
        tails=rules.family_tails.output,
        recipe=FAMILY.recipe("figures:fig14_family"),
    output:
        figure("fig14_family"),
    log:
        "results/logs/fig14_family.log",


# This study's verdicts.
use rule task as family_claims with:
    input:
        runs=rules.family_runs.output,
        solutions=rules.family_solutions.output,
        memory=rules.family_memory.output,
        tails=rules.family_tails.output,
        recipe=FAMILY.recipe("claims:claims"),
    output:
        "results/claims/family.parquet",
    log:
        "results/logs/family_claims.log",
