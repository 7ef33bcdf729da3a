"""The input functions of this study's rules."""

from typing import Any

from minority_game.pipeline.execution.rules import Study, stop
from minority_game.studies.sweeps.plan import runs_of


def runs(study: Study, wildcards: Any) -> list[str]:
    if wildcards.sweep not in study.settings["sweeps"]:
        stop(f"Error: the config has no sweep named {wildcards.sweep}.", 2)
    return [job.path for job in runs_of(study.settings["sweeps"][wildcards.sweep])]


def results(study: Study) -> list[str]:
    names = study.settings["sweeps"]
    return [f"results/sweeps/{name}.{suffix}" for name in names for suffix in ("parquet", "png")]
