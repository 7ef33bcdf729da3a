"""Averages the table of an experiment over its seeds.

An experiment is a user's function, and a run is one call of it. Its table has a column for each
parameter, and then the columns that the runs returned. `table.attrs["parameters"]` names the
parameters, and `table.attrs["index"]` the returned columns that tell the rows of one run apart,
such as an arena's `group`. A point is a set of rows that differ only in their seed.
"""

from collections.abc import Container, Hashable, Iterable, Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from minority_game.errors import warn
from minority_game.measure.averages import seed_means


def _comparison_key(value: Any) -> Hashable:
    """Returns a hashable stand-in for any value, by which NaN equals NaN and True is not 1."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return type(value), tuple(map(_comparison_key, value))
    if isinstance(value, dict):
        return dict, frozenset((key, _comparison_key(item)) for key, item in value.items())
    if isinstance(value, bool):
        return bool, value
    if isinstance(value, float) and np.isnan(value):
        return float, "nan"
    try:
        hash(value)
    except TypeError:
        return object, id(value)
    return value


def combination_codes(table: pd.DataFrame, names: Iterable[str]) -> np.ndarray:
    """Numbers the combinations of values in the named columns, in order of first appearance.

    Returns the number of each row, from 0. The values may be of any type, and may be missing.
    """
    codes = np.zeros(len(table), dtype=np.int64)
    for name in names:
        if pd.api.types.is_numeric_dtype(table[name]):
            value_codes = pd.factorize(table[name], use_na_sentinel=False)[0]
        else:
            code_by_key: dict[Hashable, int] = {}
            keys = map(_comparison_key, table[name].tolist())
            value_codes = np.array([code_by_key.setdefault(key, len(code_by_key)) for key in keys])
        codes = pd.factorize(codes * len(table) + value_codes)[0]
    return codes


def count_combinations(table: pd.DataFrame, names: Iterable[str]) -> int:
    """Returns how many different combinations of values the named columns hold."""
    return int(combination_codes(table, names).max(initial=-1)) + 1


def is_constant_within(table: pd.DataFrame, name: str, codes: np.ndarray) -> bool:
    """Returns whether rows with equal codes agree in a column. `codes` has one for each row."""
    pairs = codes * len(table) + combination_codes(table, [name])
    return len(pd.unique(pairs)) == len(pd.unique(codes))


def first_rows(table: pd.DataFrame, codes: np.ndarray) -> pd.DataFrame:
    """Returns the first row with each of the `codes`, which number the table's rows."""
    return table[~pd.Index(codes).duplicated()].reset_index(drop=True)


def holds_only(column: pd.Series, kinds: Any) -> bool:
    """Returns whether every value that is not missing is an instance of `kinds`."""
    return all(isinstance(value, kinds) for value in column.dropna().tolist())


def holds_numbers(column: pd.Series) -> bool:
    """Returns whether every value that is not missing is a real number or a boolean."""
    return column.dtype.kind in "biuf" or holds_only(column, Real | np.bool_)


def mean_and_error(column: pd.Series, codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Returns the mean and its standard error for each of the `codes`, which number the rows.

    Missing values count for neither. The error of a single value is NaN.
    """
    values = column.astype(object).where(column.notna(), np.nan).to_numpy(float)
    groups = pd.Series(values).groupby(codes)
    return groups.mean().to_numpy(), groups.sem().to_numpy()


def positions_among_equals(table: pd.DataFrame, names: Iterable[str]) -> np.ndarray:
    """Returns each row's position, from 0, among the rows that agree in the named columns."""
    codes = combination_codes(table, names)
    return np.asarray(pd.Series(codes).groupby(codes).cumcount())


def warn_of_unequal_runs(table: pd.DataFrame, run_columns: Sequence[str]) -> None:
    """Warns if the seeds of one point have different numbers of rows, which pair by position.

    Rows belong to one run, and have no index to tell them apart, if they agree in `run_columns`.
    """
    run_codes = combination_codes(table, run_columns)
    point_codes = combination_codes(table, [name for name in run_columns if name != "seed"])
    row_counts = pd.Series(np.bincount(run_codes)[run_codes])
    if row_counts.groupby(point_codes).nunique().max() > 1:
        warn(
            "the seeds of one point returned different numbers of rows, which are averaged by "
            'their position. To pair them by a column, return table.set_index("that column")'
        )


def unused_name(name: str, suffix: str, used: Container[str]) -> str:
    """Appends `suffix` to a name as often as it takes to get one that is not in `used`."""
    while name in used:
        name += suffix
    return name


def _summary_names(
    columns: Sequence[str], averaged: Sequence[str], parameters: Sequence[str], added: set[str]
) -> dict[str, str]:
    """Returns the name that each of an experiment's columns has in its summary.

    The summary has the `added` columns of its own, and `NAME_error` for each of the `averaged`.
    A column with one of those names gets the suffix "_parameter" or "_result".
    """
    reserved, names = set(added), {}
    # A name is shorter than that of its error, which is thus reserved before its turn comes.
    for column in sorted(columns, key=len):
        name = column
        if name in reserved or (column in averaged and f"{name}_error" in reserved):
            used = {*reserved, *columns}
            used |= {other.removesuffix("_error") for other in used}
            name = unused_name(name, "_parameter" if column in parameters else "_result", used)
        names[column] = name
        reserved |= {name, f"{name}_error"} if column in averaged else {name}
    return names


def summarize(table: pd.DataFrame) -> pd.DataFrame:
    """Returns a sweep's means over seeds, with one row for each point in order of first appearance.

    The columns are the parameters other than `seed`, the index columns, `row` (the position in the
    run, if the index leaves several rows of a run alike), the count `seeds`, and the results. A
    number or boolean gives its mean `NAME` and standard error `NAME_error`, both over the runs
    in which it is not missing. A column of text is kept if it is the same for all seeds.

    `seeds`, `row` and `NAME_error` always have this meaning. A column of the experiment that would
    clash with one of them gets the suffix "_parameter" or "_result".

    A table without `attrs["parameters"]` holds runs of `simulate`, and gets their `seed_means`.
    """
    if "parameters" not in table.attrs:
        return seed_means(table)
    parameters, index = list(table.attrs["parameters"]), list(table.attrs.get("index", ()))
    keys = [*(name for name in parameters if name != "seed"), *index]
    results = [name for name in table if name not in (*parameters, *index)]
    positions = positions_among_equals(table, [*parameters, *index])
    codes = pd.factorize(combination_codes(table, keys) * len(table) + positions)[0]
    points = first_rows(table, codes)
    warn_of_unequal_runs(table, [*parameters, *index])

    averaged = [name for name in results if holds_numbers(table[name])]
    if incomplete := [
        name for name in averaged if table[name].isna().groupby(codes).nunique().max() > 1
    ]:
        warn(
            f"some seeds have no value for {', '.join(incomplete)}. Its mean and error leave them "
            "out, though the column `seeds` counts them"
        )
    texts = [
        name
        for name in results
        if name not in averaged
        and holds_only(table[name], str | Real | np.bool_)
        and is_constant_within(table, name, codes)
    ]
    added = {"row": positions[~pd.Index(codes).duplicated()]} if positions.any() else {}
    added["seeds"] = np.bincount(codes)
    names = _summary_names([*keys, *averaged, *texts], averaged, parameters, set(added))
    columns = {names[key]: points[key] for key in keys} | added
    for name in results:
        if name in averaged:
            columns[names[name]], columns[f"{names[name]}_error"] = mean_and_error(
                table[name], codes
            )
        elif name in texts:
            columns[names[name]] = points[name]
    return pd.DataFrame(columns)
