from minority_game.studies.family import plan as family_plan

FAMILY = PIPELINE.study("minority_game.studies.family")


# A run plays each of `seeds` markets from two starts, to see whether it remembers its start.
use rule simulate as memory with:
    output:
        PIPELINE.run_file(family_plan.STARTS),
    log:
        PIPELINE.run_log(family_plan.STARTS),


# A run measures the tails and the volatility clustering of the total bid, on `seeds` markets.
use rule simulate as tails with:
    output:
        PIPELINE.run_file(family_plan.TAILS),
    log:
        PIPELINE.run_log(family_plan.TAILS),


# A row is one run of one variant of the game, which the column `setting` names.
use rule task as family_runs with:
    input:
        runs=FAMILY.run_files(family_plan.runs),
        recipe=FAMILY.recipe("tables:family_runs"),
    output:
        "results/tables/family_runs.parquet",
    log:
        "results/logs/family_runs.log",


# A row is one of the solver's solutions, for a game that has no closed form.
use rule task as family_solutions with:
    input:
        runs=FAMILY.run_files(family_plan.solutions),
        recipe=FAMILY.recipe("tables:family_solutions"),
    output:
        "results/tables/family_solutions.parquet",
    log:
        "results/logs/family_solutions.log",


# A row is one market, with how much its agents' mean spins differ between two starts.
use rule task as family_memory with:
    input:
        runs=FAMILY.run_files(family_plan.starts),
        recipe=FAMILY.recipe("tables:family_memory"),
    output:
        "results/tables/family_memory.parquet",
    log:
        "results/logs/family_memory.log",


# A row is one market of the grand canonical game, with the statistics of its total bid.
use rule task as family_tails with:
    input:
        runs=FAMILY.run_files(family_plan.tails),
        recipe=FAMILY.recipe("tables:family_tails"),
    output:
        "results/tables/family_tails.parquet",
    log:
        "results/logs/family_tails.log",


# Figure 14 shows each game beside its theory, and the fat tails of the grand canonical game.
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


# A row is the verdict on one claim about a variant of the game.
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
