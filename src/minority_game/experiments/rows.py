"""Converts what an experiment returns into rows of plain values, or refuses it.

An experiment is a function of the user's, and a run is one call of it. Its rows become part of a
table, whose cells are numbers, booleans, strings or None.
"""

import numbers
import sys
from collections.abc import Mapping
from typing import Any, NamedTuple

from minority_game.errors import InputError, warn
from minority_game.experiments.points import to_python

_ALLOWED_RESULTS = (
    'Return a dictionary such as {"sigma": 0.5}, a Result, the result of Arena.play, '
    "or a pandas table"
)


class RunRows(NamedTuple):
    """Holds what one run returned.

    Attributes:
        rows: The cells of each row, by the name of their column.
        index_columns: The columns that tell the rows apart, such as "group". There may be none.
    """

    rows: list[dict[str, Any]]
    index_columns: list[str]


def _is_instance(value: Any, module: str, class_name: str) -> bool:
    """Returns whether a value is of this class, without importing the module that defines it."""
    return isinstance(value, getattr(sys.modules.get(module), class_name, ()))


def _read_cell(name: object, value: Any) -> Any:
    """Returns the value of the column `name` in a plain Python type, or raises InputError."""
    value = to_python(value)
    if value is None or value is getattr(sys.modules.get("pandas"), "NA", None):
        return None
    if isinstance(value, bool):
        return value
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, numbers.Integral):
        if -(2**63) <= int(value) < 2**63:
            return int(value)
        raise InputError(f"it returned {name} = {value}, which does not fit in 64 bits")
    if isinstance(value, numbers.Real):
        return float(value)
    raise InputError(
        f"it returned {name} of the type {type(value).__name__}, but a value must be one number, "
        "boolean or string. For several values, return a pandas table with a row for each"
    )


def _read_row(names: list[Any], values: Any) -> dict[str, Any]:
    """Returns one row from its columns' names and its values. Each name becomes a string."""
    row = {str(name): _read_cell(name, value) for name, value in zip(names, values, strict=True)}
    if len(row) < len(names):
        raise InputError(f"it returned two columns of one name, among {', '.join(map(str, names))}")
    return row


def _rows_of_table(table: Any) -> RunRows:
    """Returns the rows of a pandas table, in which an index becomes columns.

    Only an index of whole numbers without a name is dropped, with a warning unless it is 0, 1, ...
    """
    index = table.index
    index_columns = []
    if any(name is not None for name in index.names) or index.dtype.kind not in "iu":
        levels = index.nlevels
        table = table.reset_index(allow_duplicates=True)
        index_columns = [str(name) for name in table.columns[:levels]]
    elif list(index) != list(range(len(index))):
        warn(
            "the experiment returns a table whose index has no name, so that is dropped. Keep it "
            'with .rename_axis("name"), or drop it with .reset_index(drop=True)'
        )
    names = list(table.columns)
    rows = [_read_row(names, values) for values in table.itertuples(index=False, name=None)]
    return RunRows(rows, index_columns if rows else [])


def rows_of(returned: Any) -> RunRows:
    """Returns the rows for an experiment's return value, or raises InputError if there are none."""
    if _is_instance(returned, "minority_game.arenas.played", "Played"):
        market = {"sigma": returned.sigma, "predictability": returned.predictability}
        returned = returned.groups.assign(**market)
    if _is_instance(returned, "minority_game.results", "Result"):
        return RunRows([returned.as_dict()], index_columns=[])
    if _is_instance(returned, "pandas", "DataFrame"):
        return _rows_of_table(returned)
    if isinstance(returned, Mapping) or _is_instance(returned, "pandas", "Series"):
        items = list(returned.items())
        row = _read_row([name for name, _ in items], [value for _, value in items])
        return RunRows([row], index_columns=[])
    what = "nothing" if returned is None else f"an object of the type {type(returned).__name__}"
    raise InputError(f"it returned {what}. {_ALLOWED_RESULTS}")
