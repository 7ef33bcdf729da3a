"""Turns lists of parameter values into checked runs, for `sweep` and the config's `sweeps`."""

import itertools
import math
from collections.abc import Mapping
from typing import Any

import attrs

from minority_game.errors import TooLargeError
from minority_game.inputs.seeds import read_seed
from minority_game.inputs.values import is_many, refusal, unknown_name, unwrapped
from minority_game.parameters import SIZES, Parameters, given, settings_of

MAX_POINTS = 10**6


def _axis(name: str, value: Any) -> list[Any]:
    values = list(itertools.islice(value, MAX_POINTS + 1)) if is_many(value) else [unwrapped(value)]
    if not values:
        raise refusal(name, "[]", "one value or more")
    if nested := [one for one in values if one is None or is_many(one)]:
        raise refusal(name, nested[0], "a single value, or a flat list of them")
    return values


def points(axes: Mapping[str, Any], most: int = MAX_POINTS) -> list[Parameters]:
    """Every combination, with the last axis varying fastest."""
    known = [*attrs.fields_dict(Parameters), *SIZES[1:]]
    for name in axes:
        if name not in known:
            raise unknown_name(str(name), "parameter of a sweep", known)
    values = {name: _axis(name, value) for name, value in given(**axes).items()}
    if (size := math.prod(map(len, values.values()))) > most:
        longest = max(values, key=lambda name: len(values[name]))
        raise TooLargeError(
            f"the sweep has {size} runs or more and the limit is {most}; {longest} has most values"
        )
    if "seed" in values:  # a generator gives one seed, not a new one at each point
        values["seed"] = [read_seed("seed", seed) for seed in values["seed"]]
    combinations = itertools.product(*values.values())
    return [settings_of(dict(zip(values, each, strict=True))) for each in combinations]


def grid(axes: Mapping[str, Any], most: int = MAX_POINTS) -> list[Parameters]:
    """`points`, with a repeated run listed once."""
    return list(dict.fromkeys(points(axes, most)))
