"""Each entry of `sweeps` is a grid of `simulate` runs."""

import re
from collections.abc import Mapping
from typing import Any

from minority_game.errors import InputError
from minority_game.grid import grid
from minority_game.inputs.values import refusal
from minority_game.pipeline.config.merge import Config, or_empty
from minority_game.pipeline.jobs.kinds import MAX_JOBS, SIMULATE, Job

NAME = r"[A-Za-z0-9][A-Za-z0-9_.-]{0,99}"


def _entry(name: str, axes: Any) -> Config:
    if not re.fullmatch(NAME, name):
        raise refusal("the name of a sweep", name, "made of letters, digits, _, . and -")
    if not isinstance(axes, Mapping):
        raise refusal(f"sweeps.{name}", axes, "a section like {alpha: [0.5, 1], seed: [1, 2]}")
    try:
        runs = grid({key: "" if value is None else value for key, value in axes.items()}, MAX_JOBS)
    except InputError as error:
        raise InputError(f"sweeps.{name}: {error}") from None

    def value(run: Any, key: str) -> Any:
        return run.p.bit_length() - 1 if key == "memory" else getattr(run, key)

    return {key: list(dict.fromkeys(value(run, key) for run in runs)) for key in axes}


def _read(key: str, sweeps: Any) -> Config:
    if not isinstance(sweeps, Mapping):
        raise refusal(key, sweeps, "a section with one entry for each sweep")
    return {str(name): _entry(str(name), or_empty(axes)) for name, axes in sweeps.items()}


SECTION = {"sweeps": {"type": "object", "default": {}, "read": _read}}
READS = ()


def runs_of(axes: Config) -> list[Job]:
    return [Job(SIMULATE, run, {}) for run in grid(axes)]


def runs(config: Config) -> list[Job]:
    return [job for axes in config["sweeps"].values() for job in runs_of(axes)]


PLANS = (runs,)
