"""This module gathers the contents of run files into tables.

A run is one simulated game or one solution of the theory, and a run file stores its settings and
results.
"""

from collections.abc import Iterable
from typing import Any

import attrs
import pandas as pd

from minority_game.measure.averages import OBSERVABLES, seed_means
from minority_game.measure.observables import OBSERVABLE_FIELDS
from minority_game.parameters import Parameters

__all__ = ["OBSERVABLES", "Rows", "flat", "seed_means", "solver_beside_simulation", "with_errors"]

# A function that makes a table gets its run files in this form, with one dictionary for each run:
# [{"agents": 4000, "alpha": 0.5, "seed": 1, "sigma": 0.6, ...}, ...].
Rows = list[dict[str, Any]]


def flat(runs: Rows) -> pd.DataFrame:
    """Returns a table with one row for each run, and with the game's settings as first columns.

    The earliest run files have the volatility `sigma` but no `predictability`. That column is then
    filled with NaN.
    """
    table = pd.DataFrame(runs)
    if "sigma" in table:
        table["predictability"] = table.get("predictability", float("nan"))
    # A run file stores NaN as null, and pandas does not treat a column of only nulls as numeric.
    float_columns = [
        name for name in OBSERVABLE_FIELDS if name in table and table[name].isna().all()
    ]
    setting_columns = [name for name in attrs.fields_dict(Parameters) if name in table]
    table = table[[*setting_columns, *table.columns.drop(setting_columns)]]
    return table.astype(dict.fromkeys(float_columns, float))


def with_errors(names: Iterable[str]) -> list[str]:
    """Returns the column names, each followed by that of its error: "c", "c_error", and so on."""
    return [column for name in names for column in (name, f"{name}_error")]


def solver_beside_simulation(solved: pd.DataFrame, simulated: pd.DataFrame) -> pd.DataFrame:
    """Stacks two tables, under a first column `source` that says "solver" or "simulation".

    `solved` holds results of the theory's numerical solver, and `simulated` those of played games.
    """
    labelled_tables = [solved.assign(source="solver"), simulated.assign(source="simulation")]
    table = pd.concat(labelled_tables, ignore_index=True)
    return table[["source", *table.columns.drop("source")]]
