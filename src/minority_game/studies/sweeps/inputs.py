"""This module holds the input functions of the Snakemake rules for the user's sweeps.

An input function tells Snakemake which files a rule needs. A sweep is a named grid of runs in the
config's section `sweeps`, and `study.settings` is the part of the config that holds that section. A
run is one simulated game, whose settings and results a job writes to a run file.
"""

from typing import Any

from minority_game.pipeline.execution.exiting import exit_with_error
from minority_game.pipeline.execution.rules import Study
from minority_game.studies.sweeps.plan import jobs_of_sweep


def runs(study: Study, wildcards: Any) -> list[str]:
    """Returns the paths of the runs of the sweep `wildcards.sweep`, or exits if it is unknown.

    `wildcards` is Snakemake's object with the values that it matched in the output's path.
    """
    if wildcards.sweep not in study.settings["sweeps"]:
        exit_with_error(f"Error: the config has no sweep named {wildcards.sweep}.", status=2)
    return study.needed_files(jobs_of_sweep(study.settings["sweeps"][wildcards.sweep]))


def results(study: Study) -> list[str]:
    """Returns the paths of the table and the picture of every sweep in the config."""
    names = study.settings["sweeps"]
    return [f"results/sweeps/{name}.{suffix}" for name in names for suffix in ("parquet", "png")]


def summaries(study: Study) -> list[str]:
    """Returns the path of the table of means of every sweep in the config.

    `results` leaves them out, because earlier releases' Snakefiles call it and cannot make them.
    """
    return [f"results/sweeps/summaries/{name}.csv" for name in study.settings["sweeps"]]
