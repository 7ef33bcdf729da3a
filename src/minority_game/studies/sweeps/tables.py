"""This module gathers the run files of one of the user's sweeps into a table, and sums that up.

A sweep plays `simulate`, or an experiment, which is a function of the user's. `Rows` is a list with
one dictionary of settings and results for each run, and `flat` turns it into a table with a column
for each key.
"""

from typing import Any

import pandas as pd

from minority_game.experiments.rows import RunRows
from minority_game.experiments.table import build_table
from minority_game.measure.summaries import summarize
from minority_game.pipeline.analysis.gather import Rows, flat
from minority_game.studies.sweeps.entries import axes_of

SUMMARY_FORMAT_VERSION = 1


def _storable(column: pd.Series) -> pd.Series:
    """Returns a column as Parquet can hold it, which for one of mixed types is as text.

    Strings stay as they are, unless one of them would then look like a value of another type.
    """
    values = column.dropna()
    if column.dtype != object or {*map(type, values)} in ({str}, {bool}, {list}):
        return column
    strings = {value for value in values if isinstance(value, str)}
    is_ambiguous = any(str(value) in strings for value in values if not isinstance(value, str))
    return column.map(repr if is_ambiguous else str, na_action="ignore")


def table(runs: Rows, settings: dict[str, Any]) -> pd.DataFrame:
    """Returns the rows that `mg.sweep` would. `settings` has the sweep alone under "sweeps"."""
    (entry,) = settings["sweeps"].values()
    if "experiment" not in entry:
        return flat(runs)
    points = [run["parameters"] for run in runs]
    outcomes = [RunRows(run["rows"], index_columns=run["index"]) for run in runs]
    rows = build_table(list(axes_of(entry)), points, outcomes)
    for name in rows:
        rows[name] = _storable(rows[name])
    return rows


def summary(table: pd.DataFrame) -> pd.DataFrame:
    """Returns a sweep's means over seeds with their errors, and the version of this format."""
    means = summarize(table)
    means.insert(
        len(means.columns), "format_version", SUMMARY_FORMAT_VERSION, allow_duplicates=True
    )
    return means
