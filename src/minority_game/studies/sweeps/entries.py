"""This module reads the keys `plot` and `resources`, which any entry of `sweeps` may have.

`key` is always the dotted name of a value in the config, such as "sweeps.market.plot", for error
messages. `raw` is that value as the user gave it.
"""

import difflib
from collections.abc import Mapping, Sequence
from typing import Any

from minority_game.errors import InputError
from minority_game.inputs.values import integer, refusal, unknown_name_error
from minority_game.pipeline.config.merge import Config, empty_section_if_null
from minority_game.pipeline.config.ranges import is_range

_OTHER_KEYS = "experiment", "files", "resources", "plot"


def axes_of(entry: Mapping[str, Any]) -> Config:
    """Returns a sweep's parameters with their values, without keys such as `plot` and `files`."""
    return {name: values for name, values in entry.items() if name not in _OTHER_KEYS}


def refuse_misspelt_keys(key: str, entry: Mapping[str, Any]) -> None:
    """Raises InputError for a key of an entry that is probably meant as `plot` or the like.

    Beside `experiment`, such a key may be a parameter, unless it holds a section.
    """
    for name, value in axes_of(entry).items():
        is_section = isinstance(value, Mapping) and not is_range(value)
        is_close = difflib.get_close_matches(str(name).lower(), _OTHER_KEYS, cutoff=0.8)
        if is_close and (is_section or "experiment" not in entry):
            raise unknown_name_error(str(name), "config key", _OTHER_KEYS, prefix=f"{key}.")


def _read_section(key: str, raw: Any, names: Sequence[str]) -> Mapping[str, Any]:
    """Returns a section, after checking that it is one and has no other keys than `names`."""
    section = empty_section_if_null(raw)
    if not isinstance(section, Mapping):
        raise refusal(key, raw, f"a section with the keys {', '.join(names)}")
    for name in section:
        if name not in names:
            raise unknown_name_error(str(name), "config key", names, prefix=f"{key}.")
    return section


def read_resources(key: str, raw: Any) -> Config:
    """Returns what one run asks of a cluster: "runtime" in minutes and "mem_mb", if given."""
    section = _read_section(key, raw, names=("runtime", "mem_mb"))
    return {name: integer(f"{key}.{name}", section[name], low=1, high=10**9) for name in section}


def read_plot(key: str, raw: Any) -> Config:
    """Returns the columns that a figure is to show: "x", a list "y" and "value", where given."""
    plot = dict(_read_section(key, raw, names=("x", "y", "value")))
    if isinstance(plot.get("y"), str):
        plot["y"] = [plot["y"]]
    for name, value in plot.items():
        columns = value if name == "y" and isinstance(value, list) else [value]
        if not (columns and all(isinstance(column, str) and column for column in columns)):
            allowed = "the name of a column" + ", or a list of them" * (name == "y")
            raise refusal(f"{key}.{name}", value, allowed)
    if "value" in plot and not ("x" in plot and len(plot.get("y", ())) == 1):
        raise InputError(f"{key} has a value, so it is a heat map, and needs one x and one y")
    return plot
