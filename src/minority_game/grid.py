"""Turns lists of parameter values into checked runs, for `sweep` and the config's `sweeps`."""

import itertools
import math
from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from minority_game.errors import InputError, TooLargeError
from minority_game.parameters import Parameters, given
from minority_game.values import refusal, unknown_name, unwrapped

MAX_POINTS = 10**6


def _axis(name: str, value: Any) -> list[Any]:
    value = unwrapped(value)
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        return [value]
    values = list(itertools.islice(value, MAX_POINTS + 1))
    if not values:
        raise refusal(name, "[]", "one value or more")
    return values


def grid(axes: Mapping[str, Any], most: int = MAX_POINTS) -> list[Parameters]:
    """Every combination, with the last axis varying fastest. A repeated run is listed once."""
    known = attrs.fields_dict(Parameters)
    for name in axes:
        if name not in known:
            raise unknown_name(str(name), "parameter of a sweep", known)
    values = {name: _axis(name, value) for name, value in given(**axes).items()}
    if "alpha" not in values:
        raise InputError("alpha is missing: a sweep needs one value or more")
    if (size := math.prod(map(len, values.values()))) > most:
        longest = max(values, key=lambda name: len(values[name]))
        raise TooLargeError(
            f"the sweep has {size} runs or more and the limit is {most}; {longest} has most values"
        )
    points = (dict(zip(values, each, strict=True)) for each in itertools.product(*values.values()))
    return list(dict.fromkeys(Parameters(**point) for point in points))
