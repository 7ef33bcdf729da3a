"""This module checks an entry of the config's `sweeps` that names an experiment of the user's.

An experiment is a function in the user's own file. The entry's axes are
its parameters, each with one value or several. `key` is always the dotted name of a value in the
config, such as "sweeps.market.seed", for error messages.
"""

import os
import re
from collections.abc import Mapping
from typing import Any

from minority_game.errors import InputError
from minority_game.experiments.points import SCALAR_TYPES, without_repeats
from minority_game.grid import require_few_runs
from minority_game.inputs.values import refusal
from minority_game.pipeline.config.merge import Config
from minority_game.pipeline.config.ranges import as_list
from minority_game.pipeline.config.text import UnquotedText
from minority_game.pipeline.jobs.kinds import MAX_JOBS
from minority_game.studies.sweeps.entries import axes_of

_WHOLE_NUMBER = re.compile(r"[+-]?[0-9]+(_[0-9]+)*")
_FLOAT = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}
_WORDS_FOR_FLOATS = (".inf", "+.inf", "-.inf", ".nan")


def _interpret(text: str) -> Any:
    """Returns the whole number, float, boolean or None that a text reads as, or else the text."""
    number_text = text.replace("\N{MINUS SIGN}", "-")
    if _WHOLE_NUMBER.fullmatch(number_text):
        return int(number_text)
    if _FLOAT.fullmatch(number_text):
        return float(number_text)
    if text.lower() in _WORDS_FOR_FLOATS:
        return float(text.replace(".", ""))
    return _WORDS.get(text.lower(), str(text))


def _read_values(key: str, raw: Any, is_whole: bool) -> list[Any]:
    """Returns the distinct values of one parameter, in their order. Only quotes keep "1" a text."""
    values = as_list(key, raw, is_whole)
    if not values:
        raise refusal(key, "[]", "one value or more")
    for value in values:
        if not isinstance(value, SCALAR_TYPES):
            raise refusal(key, value, "a number, a boolean, a string or null, or a list of these")
        if isinstance(value, str) and "\N{REPLACEMENT CHARACTER}" in value:
            raise InputError(f"{key} has a character that cannot be read. Save the file as UTF-8")
    return without_repeats(
        _interpret(value) if isinstance(value, UnquotedText) else value for value in values
    )


def read_experiment(key: str, entry: Mapping[str, Any]) -> Config:
    """Checks an entry, and returns its "experiment", its "files" and each parameter's values."""
    name = entry["experiment"]
    file, _, function = str(name).rpartition(":")
    if not (file.endswith(".py") and function.isidentifier()):
        allowed = "a file and a function in it, like experiments/market.py:market"
        raise refusal(f"{key}.experiment", name, allowed)
    files = entry.get("files") or []
    files = files if isinstance(files, list | tuple) else [files]
    if not all(isinstance(data_file, str) and data_file for data_file in files):
        raise refusal(f"{key}.files", files, "a list of files, like [data/prices.csv]")
    axes = {
        parameter: _read_values(f"{key}.{parameter}", raw, is_whole=parameter == "seed")
        for parameter, raw in axes_of(entry).items()
    }
    try:
        require_few_runs(axes, MAX_JOBS)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None
    return {
        "experiment": f"{os.path.normpath(file)}:{function}",
        "files": sorted(set(map(os.path.normpath, files))),
        **axes,
    }
