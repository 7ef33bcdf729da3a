"""Turns lists of parameter values into checked runs, for `sweep` and the config's `sweeps`.

A run is one simulation, and `Parameters` holds its settings. An axis is one setting with the values
that it takes, as in {"alpha": [0.1, 1], "seed": range(5), "agents": 1000}, which has three axes.
"""

import itertools
import math
from collections.abc import Mapping
from typing import Any

import attrs

from minority_game.errors import TooLargeError
from minority_game.inputs.seeds import read_seed
from minority_game.inputs.values import is_collection, refusal, unknown_name_error, unwrap_scalar
from minority_game.parameters import SIZES, Parameters, parse_settings, without_none

MAX_RUNS = 10**6


def axis_values(name: str, value: Any) -> list[Any]:
    """Returns the values of one parameter as a list, whether one is given or several."""
    # The slice stops an endless iterator, and leaves enough values to exceed the limit.
    values = (
        list(itertools.islice(value, MAX_RUNS + 1))
        if is_collection(value)
        else [unwrap_scalar(value)]
    )
    if not values:
        raise refusal(name, "[]", "one value or more")
    return values


def require_few_runs(axes: Mapping[str, list[Any]], max_runs: int = MAX_RUNS) -> None:
    """Raises TooLargeError if the axes' values have more combinations than `max_runs`."""
    run_count = math.prod(map(len, axes.values()))
    if run_count > max_runs:
        longest_axis = max(axes, key=lambda name: len(axes[name]))
        raise TooLargeError(
            f"the sweep has {run_count} runs or more and the limit is {max_runs}; "
            f"{longest_axis} has most values"
        )


def _read_axis(name: str, value: Any) -> list[Any]:
    """Returns the values of one setting of `simulate` as a flat list without None."""
    values = axis_values(name, value)
    for item in values:
        if item is None or is_collection(item):
            raise refusal(name, item, "a single value, or a flat list of them")
    return values


def expand_axes(axes: Mapping[str, Any], max_runs: int = MAX_RUNS) -> list[Parameters]:
    """Returns the parameters of one run for each combination of values, repeats included.

    Args:
        axes: Settings of `simulate`, each with one value or several. The last varies fastest,
            and one that is None takes its default.
        max_runs: More combinations than this raise a TooLargeError.
    """
    # SIZES is ("alpha", "memory", "p"), of which alpha is already a field of Parameters.
    valid_names = [*attrs.fields_dict(Parameters), *SIZES[1:]]
    for name in axes:
        if name not in valid_names:
            raise unknown_name_error(str(name), "parameter of a sweep", valid_names)
    values = {name: _read_axis(name, value) for name, value in without_none(**axes).items()}
    require_few_runs(values, max_runs)
    if "seed" in values:  # A random generator gives one seed, not a new one for each run.
        values["seed"] = [read_seed("seed", seed) for seed in values["seed"]]
    return [
        parse_settings(dict(zip(values, combination, strict=True)))
        for combination in itertools.product(*values.values())
    ]


def distinct_runs(axes: Mapping[str, Any], max_runs: int = MAX_RUNS) -> list[Parameters]:
    """Returns the parameters of one run for each combination of values, without repeats."""
    return list(dict.fromkeys(expand_axes(axes, max_runs)))
