from minority_game.pipeline.jobs.experiments import EXPERIMENT
from minority_game.studies.sweeps import inputs as sweep_inputs

SWEEPS = PIPELINE.study("minority_game.studies.sweeps")


# Calls a function of the user's own with one combination of its parameters.
use rule simulate as experiment with:
    output:
        PIPELINE.run_file(EXPERIMENT),
    log:
        PIPELINE.run_log(EXPERIMENT),


# A row is one run of one of the user's sweeps, or one of the rows that an experiment's run returns.
use rule task as sweep_table with:
    input:
        runs=lambda wildcards: sweep_inputs.runs(SWEEPS, wildcards),
        recipe=SWEEPS.recipe("tables:table"),
    output:
        "results/sweeps/{sweep}.parquet",
    log:
        "results/logs/sweeps/{sweep}_table.log",


# A row holds the means over seeds, and their errors, for one point of a sweep and one group.
use rule task as sweep_summary with:
    input:
        table=rules.sweep_table.output,
        recipe=SWEEPS.recipe("tables:summary"),
    output:
        "results/sweeps/summaries/{sweep}.csv",
    log:
        "results/logs/sweeps/{sweep}_summary.log",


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
