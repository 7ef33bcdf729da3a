from minority_game.studies.transient import plan as transient_plan

TRANSIENT = PIPELINE.study("minority_game.studies.transient")


# One row per entry of the matrices.
use rule task as transient_table with:
    input:
        runs=TRANSIENT.run_files(transient_plan.runs),
        recipe=TRANSIENT.recipe("tables:transient"),
    output:
        "results/tables/transient.parquet",
    log:
        "results/logs/transient_table.log",


# sigma(t) and C(t, t').
use rule task as fig8_transient with:
    input:
        transient=rules.transient_table.output,
        recipe=TRANSIENT.recipe("figures:fig8_transient"),
    output:
        figure("fig8_transient"),
    log:
        "results/logs/fig8_transient.log",
