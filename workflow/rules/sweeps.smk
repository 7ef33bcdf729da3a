from minority_game.studies.sweeps import plan as sweeps_plan

SWEEPS = PIPELINE.study("minority_game.studies.sweeps")


def sweep_runs(wildcards):
    if wildcards.sweep not in SWEEPS.settings["sweeps"]:
        stop(f"Error: the config has no sweep named {wildcards.sweep}.", 2)
    return [job.path for job in sweeps_plan.runs_of(SWEEPS.settings["sweeps"][wildcards.sweep])]


def sweep_files(wildcards):
    names = list(SWEEPS.settings["sweeps"])
    return expand("results/sweeps/{sweep}.{suffix}", sweep=names, suffix=["parquet", "png"])


rule sweep_table:
    """One row per run of one of the user's sweeps."""
    input:
        runs=sweep_runs,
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
