"""Joins the points and the rows of an experiment's runs into one table.

An experiment is a function of the user's, and a run is one call of it. Its point is the dictionary
of its parameters, and its rows are what it returned.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from minority_game.errors import warn
from minority_game.experiments.points import SCALAR_TYPES, Point, describe_point
from minority_game.experiments.rows import RunRows


def _column(values: list[Any]) -> pd.Series:
    """Returns a column of the narrowest type that holds these values. None alone gives NaN."""
    if all(value is None for value in values):
        return pd.Series(np.nan, index=range(len(values)))
    if all(isinstance(value, SCALAR_TYPES) for value in values):
        return pd.Series(values)
    # Without this step, pandas would look into any list or array among the values.
    return pd.Series(np.fromiter(values, object, len(values)))


def _repeats_parameter(name: str, points: list[Point], rows: list[dict[str, Any]]) -> bool:
    """Returns whether each row with a column of this name holds its parameter's value there."""
    return all(
        isinstance(point[name], SCALAR_TYPES) and point[name] == row[name]
        for point, row in zip(points, rows, strict=True)
        if name in row
    )


def _warn_of_suspect_runs(points: Sequence[Point], outcomes: Sequence[RunRows]) -> None:
    """Warns of runs without rows, and if no point's seeds differ in any result."""
    runs = list(zip(points, outcomes, strict=True))
    if empty := [point for point, outcome in runs if not outcome.rows]:
        warn(
            f"{len(empty)} of the {len(runs)} runs returned no rows, so the table lacks them. "
            f"The first has {describe_point(empty[0])}"
        )
    rows_by_point = defaultdict(list)
    for point, outcome in runs:
        # An object is known by its identity, which all points of one sweep share.
        values = [
            x if isinstance(x, SCALAR_TYPES) else id(x) for x in (point | {"seed": 0}).values()
        ]
        rows = [row | {"seed": 0} for row in outcome.rows if row.keys() - {"seed"}]
        rows_by_point[repr(values)].append(rows)
    repeated = [by_seed for by_seed in rows_by_point.values() if len(by_seed) > 1 and by_seed[0]]
    if repeated and all(rows == by_seed[0] for by_seed in repeated for rows in by_seed):
        warn(
            "all seeds gave the same results, so their errors are 0. Does the experiment pass its "
            "seed on, as in Arena(groups, seed=seed)?"
        )


def build_table(
    parameter_names: list[str], points: Sequence[Point], outcomes: Sequence[RunRows]
) -> pd.DataFrame:
    """Returns a table with all rows of the runs, each behind the parameters of its run.

    `outcomes` has the rows of each of the `points`. A returned column with the name of a parameter
    is left out if it only repeats that, and is otherwise renamed NAME_result. The table's `attrs`
    list the "parameters", and as "index" the columns that tell the rows of one run apart.
    """
    _warn_of_suspect_runs(points, outcomes)
    rows = [row for outcome in outcomes for row in outcome.rows]
    row_points = [point for point, run in zip(points, outcomes, strict=True) for _ in run.rows]
    columns = {name: _column([point[name] for point in row_points]) for name in parameter_names}

    returned_names = dict.fromkeys(name for row in rows for name in row)
    new_names = {}
    for name in returned_names:
        new_name = name
        if name in parameter_names:
            if _repeats_parameter(name, row_points, rows):
                continue
            while new_name in columns or new_name in returned_names:
                new_name += "_result"
        new_names[name] = new_name
        columns[new_name] = _column([row.get(name) for row in rows])

    index_columns = dict.fromkeys(name for outcome in outcomes for name in outcome.index_columns)
    table = pd.DataFrame(columns)
    table.attrs["parameters"] = list(parameter_names)
    table.attrs["index"] = [new_names[name] for name in index_columns if name in new_names]
    return table
