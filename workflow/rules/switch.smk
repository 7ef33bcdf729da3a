from minority_game.studies.switch import plan as switch_plan

SWITCH = PIPELINE.study("minority_game.studies.switch")


# A bisection in q0 on one market.
use rule simulate as switch with:
    output:
        PIPELINE.run_file(switch_plan.SWITCH),
    log:
        PIPELINE.run_log(switch_plan.SWITCH),


# A bisection in q0 at N = infinity.
use rule simulate as dmft_switch with:
    output:
        PIPELINE.run_file(switch_plan.DMFT_SWITCH),
    log:
        PIPELINE.run_log(switch_plan.DMFT_SWITCH),


# One row per bisection.
use rule task as switch_runs with:
    input:
        runs=SWITCH.run_files(switch_plan.runs),
        recipe=SWITCH.recipe("tables:switch_runs"),
    output:
        "results/tables/switch_runs.parquet",
    log:
        "results/logs/switch_runs.log",


# Means over seeds.
use rule task as switch_table with:
    input:
        switch_runs=rules.switch_runs.output,
        recipe=SWITCH.recipe("tables:switch"),
    output:
        "results/tables/switch.parquet",
    log:
        "results/logs/switch_table.log",


# Further seeds at small alpha, to test the map.
use rule task as switch_more_runs with:
    input:
        runs=SWITCH.run_files(switch_plan.more_runs),
        recipe=SWITCH.recipe("tables:switch_more_runs"),
    output:
        "results/tables/switch_more_runs.parquet",
    log:
        "results/logs/switch_more_runs.log",


# Bisections at a still smaller alpha.
use rule task as switch_deeper_runs with:
    input:
        runs=SWITCH.run_files(switch_plan.deeper_runs),
        recipe=SWITCH.recipe("tables:switch_deeper_runs"),
    output:
        "results/tables/switch_deeper_runs.parquet",
    log:
        "results/logs/switch_deeper_runs.log",


# Their mean, beside the map.
use rule task as switch_deeper with:
    input:
        deeper=rules.switch_deeper_runs.output,
        recipe=SWITCH.recipe("tables:switch_deeper"),
    output:
        "results/tables/switch_deeper.parquet",
    log:
        "results/logs/switch_deeper.log",


# The map's switch against alpha.
use rule task as switch_map with:
    input:
        recipe=SWITCH.recipe("tables:switch_map"),
    output:
        "results/tables/switch_map.parquet",
    log:
        "results/logs/switch_map.log",


# One row per run across the three regimes.
use rule task as switch_profile with:
    input:
        runs=SWITCH.run_files(switch_plan.profile_runs),
        recipe=SWITCH.recipe("tables:switch_profile"),
    output:
        "results/tables/switch_profile.parquet",
    log:
        "results/logs/switch_profile.log",


# The switch against alpha and p.
use rule task as fig9_switch with:
    input:
        switch=rules.switch_table.output,
        deeper=rules.switch_deeper.output,
        switch_map=rules.switch_map.output,
        theory=rules.theory.output,
        profile=rules.switch_profile.output,
        recipe=SWITCH.recipe("figures:fig9_switch"),
    output:
        figure("fig9_switch"),
    log:
        "results/logs/fig9_switch.log",


# This study's verdicts.
use rule task as switch_claims with:
    input:
        switch_runs=rules.switch_runs.output,
        more=rules.switch_more_runs.output,
        deeper=rules.switch_deeper_runs.output,
        profile=rules.switch_profile.output,
        recipe=SWITCH.recipe("claims:claims"),
    output:
        "results/claims/switch.parquet",
    log:
        "results/logs/switch_claims.log",
