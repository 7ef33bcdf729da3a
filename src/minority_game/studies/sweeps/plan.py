"""This module checks the config's `sweeps`, and turns each into a grid of `simulate` jobs.

A sweep's axes map settings of `simulate` to one value or a list of values each, as in
`{alpha: [0.5, 1], seed: 3}`. `distinct_runs` checks them, and returns the settings of one run for
each combination. `refusal` builds the error for a value that is not allowed.
"""

import re
from collections.abc import Mapping
from typing import Any

from minority_game.errors import InputError
from minority_game.grid import distinct_runs
from minority_game.inputs.values import refusal
from minority_game.parameters import PLAIN_GAME, Parameters
from minority_game.pipeline.config.merge import Config, empty_section_if_null
from minority_game.pipeline.config.ranges import as_list
from minority_game.pipeline.jobs.kinds import MAX_JOBS, SIMULATE, Job

# A sweep's name becomes a file name.
_NAME_PATTERN = r"[A-Za-z0-9][A-Za-z0-9_.-]{0,99}"
_WHOLE_VARIANTS = (name for name, default in PLAIN_GAME.items() if isinstance(default, int))
_WHOLE_SETTINGS = ("agents", "p", "memory", "seed", "steps", "burn_in", *_WHOLE_VARIANTS)


def _value_on_axis(run: Parameters, axis: str) -> Any:
    """Returns the setting named `axis`. The memory M is not stored, and follows from p = 2^M."""
    return run.p.bit_length() - 1 if axis == "memory" else getattr(run, axis)


def _read_sweep(name: str, axes: object) -> Config:
    """Checks one sweep as the user typed it, and returns each axis as a list of distinct values."""
    if not re.fullmatch(_NAME_PATTERN, name):
        raise refusal("the name of a sweep", name, "made of letters, digits, _, . and -")
    if not isinstance(axes, Mapping):
        raise refusal(f"sweeps.{name}", axes, "a section like {alpha: [0.5, 1], seed: [1, 2]}")
    listed_axes = {
        axis: as_list(f"sweeps.{name}.{axis}", values, is_whole=axis in _WHOLE_SETTINGS)
        for axis, values in axes.items()
    }
    try:
        runs = distinct_runs(listed_axes, max_runs=MAX_JOBS)
    except InputError as error:
        raise InputError(f"sweeps.{name}: {error}") from None
    return {axis: list(dict.fromkeys(_value_on_axis(run, axis) for run in runs)) for axis in axes}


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


def jobs_of_sweep(axes: Config) -> list[Job]:
    """Returns one job for each combination of the values on a sweep's axes."""
    return [Job(kind=SIMULATE, run=run, extras={}) for run in distinct_runs(axes)]


def runs(config: Config) -> list[Job]:
    """Returns the jobs of all the user's sweeps."""
    return [job for axes in config["sweeps"].values() for job in jobs_of_sweep(axes)]


# The workflow checks and plays the jobs of each function that is listed here.
PLANS = (runs,)
