from minority_game.studies.sweeps import inputs as sweep_inputs

SWEEPS = PIPELINE.study("minority_game.studies.sweeps")


# A row is one run of one of the user's sweeps.
use rule task as sweep_table with:
    input:
        runs=lambda wildcards: sweep_inputs.runs(SWEEPS, wildcards),
        recipe=SWEEPS.recipe("tables:table"),
    output:
        "results/sweeps/{sweep}.parquet",
    log:
        "results/logs/sweeps/{sweep}_table.log",


# The figure shows a sweep's means over seeds, beside the theory where there is one.
use rule task as sweep_figure with:
    input:
        table=rules.sweep_table.output,
        recipe=SWEEPS.recipe("figures:figure"),
    output:
        "results/sweeps/{sweep}.png",
        "results/sweeps/{sweep}.pdf",
        "results/sweeps/{sweep}.csv",
    log:
        "results/logs/sweeps/{sweep}_figure.log",
