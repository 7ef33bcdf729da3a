from minority_game.studies.transient import plan as transient_plan

TRANSIENT = PIPELINE.study("minority_game.studies.transient")


# A row is one entry (t, t') of the matrices C, G and Xi at one alpha and q0. It comes from the
# solver, or is the games' mean over seeds.
use rule task as transient_table with:
    input:
        runs=TRANSIENT.run_files(transient_plan.runs),
        recipe=TRANSIENT.recipe("tables:transient"),
    output:
        "results/tables/transient.parquet",
    log:
        "results/logs/transient_table.log",


# Figure 8 shows the volatility sigma(t) and the correlation C(t, t') in the first steps.
use rule task as fig8_transient with:
    input:
        transient=rules.transient_table.output,
        recipe=TRANSIENT.recipe("figures:fig8_transient"),
    output:
        figure("fig8_transient"),
    log:
        "results/logs/fig8_transient.log",
