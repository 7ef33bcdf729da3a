from minority_game.studies.sweeps import inputs as sweep_inputs

SWEEPS = PIPELINE.study("minority_game.studies.sweeps")


rule sweep_table:
    """One row per run of one of the user's sweeps."""
    input:
        runs=lambda wildcards: sweep_inputs.runs(SWEEPS, wildcards),
        recipe=SWEEPS.recipe("tables:table"),
    output:
        "results/sweeps/{sweep}.parquet",
    log:
        "results/logs/sweeps/{sweep}_table.log",
    localrule: True
    run:
        make(input, output, log)


rule sweep_figure:
    """Its seed means, beside the theory."""
    input:
        table=rules.sweep_table.output,
        recipe=SWEEPS.recipe("figures:figure"),
    output:
        "results/sweeps/{sweep}.png",
        "results/sweeps/{sweep}.pdf",
        "results/sweeps/{sweep}.csv",
    log:
        "results/logs/sweeps/{sweep}_figure.log",
    localrule: True
    run:
        make(input, output, log)
