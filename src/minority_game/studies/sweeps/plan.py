"""This module checks the config's `sweeps`, and turns each entry into a grid of jobs.

An entry plays `simulate`, unless its key `experiment` names a function of the user's. Its axes map
the settings of either to one value or a list of values each, as in `{alpha: [0.5, 1], seed: 3}`.
`distinct_runs` checks the axes of `simulate`, and returns the settings of one run for each
combination. `refusal` builds the error for a value that is not allowed.
"""

import re
from collections.abc import Mapping
from typing import Any

from minority_game.errors import InputError
from minority_game.experiments.points import all_points
from minority_game.grid import distinct_runs
from minority_game.inputs.values import refusal
from minority_game.parameters import PLAIN_GAME, Parameters
from minority_game.pipeline.config.merge import Config, empty_section_if_null
from minority_game.pipeline.config.ranges import as_list
from minority_game.pipeline.jobs.experiments import Experiment, ExperimentJob
from minority_game.pipeline.jobs.kinds import MAX_JOBS, SIMULATE, Job
from minority_game.pipeline.jobs.lookup import AnyJob
from minority_game.studies.sweeps.entries import (
    axes_of,
    read_plot,
    read_resources,
    refuse_misspelt_keys,
)
from minority_game.studies.sweeps.experiments import read_experiment

# A sweep's name becomes a file name.
_NAME_PATTERN = r"[A-Za-z0-9][A-Za-z0-9_.-]{0,99}"
_OPTION_READERS = {"plot": read_plot, "resources": read_resources}
_WHOLE_VARIANTS = (name for name, default in PLAIN_GAME.items() if isinstance(default, int))
_WHOLE_SETTINGS = ("agents", "p", "memory", "seed", "steps", "burn_in", *_WHOLE_VARIANTS)


def _value_on_axis(run: Parameters, axis: str) -> Any:
    """Returns the setting named `axis`. The memory M is not stored, and follows from p = 2^M."""
    return run.p.bit_length() - 1 if axis == "memory" else getattr(run, axis)


def _read_game_axes(key: str, axes: Mapping[str, Any]) -> Config:
    """Checks the axes of a sweep of `simulate`, and returns each as a list of distinct values.

    `key` is the sweep's dotted name in the config, for error messages.
    """
    listed_axes = {
        axis: as_list(f"{key}.{axis}", values, is_whole=axis in _WHOLE_SETTINGS)
        for axis, values in axes.items()
    }
    try:
        runs = distinct_runs(listed_axes, max_runs=MAX_JOBS)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None
    return {axis: list(dict.fromkeys(_value_on_axis(run, axis) for run in runs)) for axis in axes}


def _read_sweep(name: str, entry: object) -> Config:
    """Checks one entry as the user typed it, and returns it with a list for each axis."""
    key = f"sweeps.{name}"
    if not re.fullmatch(_NAME_PATTERN, name):
        raise refusal("the name of a sweep", name, "made of letters, digits, _, . and -")
    if not isinstance(entry, Mapping):
        raise refusal(key, entry, "a section like {alpha: [0.5, 1], seed: [1, 2]}")
    refuse_misspelt_keys(key, entry)
    if "experiment" in entry:
        checked = read_experiment(key, entry)
    else:
        axes = {axis: values for axis, values in entry.items() if axis not in _OPTION_READERS}
        checked = _read_game_axes(key, axes)
    for option, read in _OPTION_READERS.items():
        if option in entry:
            checked[option] = read(f"{key}.{option}", entry[option])
    return checked


def _read_sweeps(config_key: str, sweeps: object) -> Config:
    """Checks the config's section `sweeps`, and returns the axes of each sweep under its name.

    `config_key` is the section's name, for the error message. A sweep left empty has no axes.
    """
    if not isinstance(sweeps, Mapping):
        raise refusal(config_key, sweeps, "a section with one entry for each sweep")
    return {
        str(name): _read_sweep(str(name), empty_section_if_null(axes))
        for name, axes in sweeps.items()
    }


# SECTION is the schema of the config key, whose value the function under "read" checks and
# converts. READS names the other keys that this module may see.
SECTION = {"sweeps": {"type": "object", "default": {}, "read": _read_sweeps}}
READS = ()


def task_settings(settings: Config, wildcards: Mapping[str, str]) -> Config:
    """Returns the config of just the sweep that a task is for, so that no other makes it stale."""
    name = wildcards["sweep"]
    return {"sweeps": {name: settings["sweeps"].get(name)}}


def jobs_of_sweep(entry: Config) -> list[AnyJob]:
    """Returns one job for each combination of the values on the axes of a checked entry."""
    axes, resources = axes_of(entry), entry.get("resources", {})
    if "experiment" in entry:
        experiment = Experiment(entry["experiment"], tuple(entry["files"]))
        return [ExperimentJob(experiment, point, resources) for point in all_points(axes)]
    return [Job(SIMULATE, run, extras={}, resources=resources) for run in distinct_runs(axes)]


def runs(config: Config) -> list[AnyJob]:
    """Returns the jobs of all the user's sweeps.

    Of the jobs for one run, the workflow keeps the last, which here is the one that asks for most.
    """

    def requested(job: AnyJob) -> tuple[int, int]:
        return job.resources.get("mem_mb", 0), job.resources.get("runtime", 0)

    jobs = (job for entry in config["sweeps"].values() for job in jobs_of_sweep(entry))
    return sorted(jobs, key=requested)


# The workflow checks and plays the jobs of each function that is listed here.
PLANS = (runs,)
