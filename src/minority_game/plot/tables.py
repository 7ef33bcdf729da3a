"""Works out which rows of a sweep's table differ only in their seed, and so may be averaged.

The table holds runs of `simulate`, with a column for each of their SETTINGS, or runs of an
experiment, which is a user's function. Then `table.attrs["parameters"]` names the parameters, and
`table.attrs["index"]` the columns that tell the rows of one run apart, such as an arena's `group`.
The user may have filtered, sorted or joined the table, and it may have lost its `attrs`.
"""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from minority_game.errors import InputError, warn
from minority_game.inputs.values import parse_word, refusal
from minority_game.measure.averages import SETTINGS
from minority_game.measure.observables import OBSERVABLE_FIELDS
from minority_game.measure.summaries import (
    combination_codes,
    count_combinations,
    first_rows,
    holds_numbers,
    holds_only,
    is_constant_within,
    positions_among_equals,
    unused_name,
    warn_of_unequal_runs,
)
from minority_game.plot.averaging import ORIGINAL_SETTINGS, restore_settings
from minority_game.plot.labels import escape, number_repeats, value_labels
from minority_game.plot.sweeps import X_AXIS_LABELS, Y_AXIS_LABELS, format_settings

_SIMULATION_COLUMNS = {*SETTINGS, *OBSERVABLE_FIELDS, "seed", "memory", "stationary"}
# `reset_index` and a round trip through CSV add columns with these names.
_ROW_NUMBER_PATTERN = r"index|level_\d+|Unnamed: \d+"
_HOW_TO_NAME_PARAMETERS = (
    'name them, as in table.attrs = {"parameters": ["size", "seed"], "index": ["group"]}'
)


def _listed(names: Iterable[str]) -> str:
    """Returns the names of some columns as one text."""
    return ", ".join(map(str, names))


def _guess_parameters(table: pd.DataFrame) -> list[str]:
    """Returns the columns up to `seed`, which is where an experiment's parameters usually are."""
    names = [name for name in table if not re.fullmatch(_ROW_NUMBER_PATTERN, str(name))]
    return names[: names.index("seed") + 1] if "seed" in names else []


def _holds_simulations(table: pd.DataFrame) -> bool:
    """Returns whether a table holds runs of `simulate`, by its `attrs` or else by its columns."""
    if table.attrs.keys() & {"parameters", "sweep", "config"}:
        return "parameters" not in table.attrs
    settings = [name for name in SETTINGS if name in table]
    if not all(holds_numbers(table[name]) for name in settings if name in X_AXIS_LABELS):
        return False
    possible_keys = [*_guess_parameters(table), "group"]
    other_keys = [
        name for name in possible_keys if name in table and name not in _SIMULATION_COLUMNS
    ]
    if {*ORIGINAL_SETTINGS} <= {*settings}:
        codes = combination_codes(table, settings)
        return all(is_constant_within(table, name, codes) for name in other_keys)
    return bool(settings) and not other_keys


def _has_repeats(table: pd.DataFrame, names: Sequence[str]) -> bool:
    """Returns whether some rows agree in all the named columns."""
    return count_combinations(table, names) < len(table)


class SweepTable:
    """Holds a sweep's rows, with the columns that tell its points apart.

    A point is a set of rows that differ only in their seed.

    Args:
        table: The sweep.

    Attributes:
        is_simulation: Whether the table holds runs of `simulate`, and not of an experiment.
        rows: The table. Runs of `simulate` have all settings and observables that follow from it.
        parameters: The parameters or settings, without the seed.
        index: The columns that tell the rows of one run apart. If they do not suffice, the last is
            an added column with each row's position in its run.
    """

    def __init__(self, table: pd.DataFrame) -> None:
        if not isinstance(table, pd.DataFrame) or table.empty:
            raise InputError("table must have one row per run, as minority_game.sweep returns it")
        levels = [name for name in table.index.names if name is not None and name not in table]
        self.rows = table.reset_index(levels) if levels else table.copy(deep=False)
        self.is_simulation = _holds_simulations(self.rows)
        self.parameters: list[str] = []
        self.index: list[str] = []
        self._position: str | None = None
        self._columns = list(self.rows)
        self._has_attrs = bool(table.attrs)
        if self.is_simulation:
            self._read_simulations()
        elif "parameters" in table.attrs:
            self._read_experiment(table.attrs["parameters"], table.attrs.get("index", ()))
        else:
            self._guess_experiment()
        # pandas would copy the `attrs` in every operation.
        self.rows.attrs = {}

    def _read_simulations(self) -> None:
        """Adds the columns that follow from a table of `simulate`, and finds its settings."""
        self.rows = restore_settings(self.rows)
        if "sigma" in self.rows:
            self.rows["sigma2"] = self.rows["sigma"] ** 2
        if "p" in self.rows:
            self.rows["memory"] = np.log2(self.rows["p"])
        derived = [name for name in ("sigma2", "p", "memory") if name in self.rows]
        self._columns = list(dict.fromkeys([*self._columns, *derived]))
        preferred_first = dict.fromkeys([*X_AXIS_LABELS, *SETTINGS])
        self.parameters = [
            name for name in preferred_first if name in SETTINGS and name in self.rows
        ]

    def _guess_experiment(self) -> None:
        """Finds the parameters of an experiment's table that has no `attrs`, or refuses it."""
        parameters = _guess_parameters(self.rows)
        index = ["group"] if "group" in self.rows and "group" not in parameters else []
        if not parameters or _has_repeats(self.rows, [*parameters, *index]):
            raise InputError(
                f"table does not say which columns are its parameters: {_HOW_TO_NAME_PARAMETERS}"
            )
        warn(
            f"table does not say which columns are its parameters, so the plot takes "
            f"{_listed(parameters)}. If that is wrong, {_HOW_TO_NAME_PARAMETERS}"
        )
        self._read_experiment(parameters, index)

    def _read_experiment(self, parameters: Sequence[str], index: Sequence[str]) -> None:
        """Takes those of an experiment's parameters and index columns that the table still has."""
        self.parameters = [name for name in parameters if name in self.rows and name != "seed"]
        self.index = [name for name in index if name in self.rows]
        present = [name for name in (*parameters, *index) if name in self.rows]
        lost = [name for name in (*parameters, *index) if name not in self.rows]
        if not _has_repeats(self.rows, present):
            return
        if lost == ["seed"]:
            warn("table has no column seed, so the plot takes rows with equal parameters as seeds")
        elif lost:
            raise InputError(f"table needs its column {_listed(lost)} to tell its rows apart")
        else:
            self._add_positions(present)

    def _add_positions(self, run_columns: Sequence[str]) -> None:
        """Adds to the index each row's position among the rows that agree in `run_columns`."""
        row_numbers = np.arange(len(self.rows))
        if self.rows.index.is_unique and self.rows.index.dtype.kind == "i":
            self.rows = self.rows.sort_index()  # This undoes any sorting by the user.
            row_numbers = self.rows.index.to_numpy()
        self._position = unused_name("row", "_", self.rows)
        self.rows[self._position] = positions_among_equals(self.rows, run_columns)
        warn_of_unequal_runs(self.rows, run_columns)
        self.index.append(self._position)
        self._columns.append(self._position)
        runs = pd.Series(row_numbers).groupby(combination_codes(self.rows, run_columns))
        has_gaps = (runs.max() - runs.min() >= runs.size()).any()
        if has_gaps and self._naming_column(self._position) == self._position:
            warn(
                "the plot tells the rows of one run apart by their position, which filtering or "
                'joining may have changed. Add a column that does so to table.attrs["index"]'
            )

    def column(self, argument: str, name: str) -> str:
        """Returns the column that `name` means, or raises an InputError that lists the columns.

        `argument` is where the user gave the name. Those of `simulate` may be in any letter case.
        """
        for candidate in (name, parse_word(name) if self.is_simulation else name):
            is_setting = self.is_simulation and candidate in self.parameters
            if candidate is not None and (candidate in self._columns or is_setting):
                return candidate
        raise refusal(argument, name, f"one of {_listed(self._columns)}")

    def column_with_values(self, argument: str, name: str) -> str:
        """Returns the column that `name` means, as `column` does, but refuses an empty one."""
        name = self.column(argument, name)
        if self.rows[name].isna().all():
            filled = [column for column in self._columns if self.rows[column].notna().any()]
            raise refusal(argument, name, f"a column with values, one of {_listed(filled)}")
        return name

    def varies(self, name: str) -> bool:
        """Returns whether a column has several values."""
        return count_combinations(self.rows, [name]) > 1

    def warn_if_seeds_are_unknown(self, plotted: Sequence[str | None]) -> None:
        """Warns if runs with equal settings may differ in a parameter, and not in their seed.

        That is so if a table without `attrs` and seeds has unknown columns beside the `plotted`.
        """
        if self._has_attrs or "seed" in self.rows or not _has_repeats(self.rows, self.parameters):
            return
        known = {*_SIMULATION_COLUMNS, "sigma2", *plotted}
        if unknown := [name for name in self._columns if name not in known and self.varies(name)]:
            warn(
                f"the plot averages rows that differ in {_listed(unknown)}. If the table has more "
                f"parameters, {_HOW_TO_NAME_PARAMETERS}"
            )

    def _independent_settings(self, axes: Sequence[str]) -> list[str]:
        """Returns the settings of `simulate`, less a size and a burn-in that follow from others.

        Any two of the sizes N, alpha and p give the third. The settings on the `axes` are kept.
        """
        settings = [
            "memory" if name == "p" and "memory" in axes else name for name in self.parameters
        ]
        for related in (("p", "memory", "alpha", "agents"), ("burn_in", "steps")):
            names = [name for name in related if name in settings]
            count = count_combinations(self.rows, names)
            redundant = [
                name
                for name in names
                if name not in axes and count_combinations(self.rows, {*names} - {name}) == count
            ]
            if redundant and len(names) > 1:
                settings.remove(max(redundant, key=lambda name: self.rows[name].nunique()))
        return settings

    def rows_and_keys(
        self, axes: Sequence[str], averaged: Sequence[str]
    ) -> tuple[pd.DataFrame, list[str]]:
        """Returns the rows to plot, and the columns that tell their points apart.

        `axes` names the columns that place a point, and `averaged` any others that are plotted.
        """
        seed = ["seed"] if "seed" in axes else []
        if not self.is_simulation:
            return self.rows, list(dict.fromkeys([*self.parameters, *self.index, *seed]))
        self.warn_if_seeds_are_unknown([*axes, *averaged])
        rows, keys = self.rows, [*self._independent_settings(axes), *seed]
        if "seed" in rows:
            # A join may have repeated a run, which must count only once.
            run_columns = [*self.parameters, "seed"]
            rows = first_rows(rows, combination_codes(rows, [*run_columns, *axes, *averaged]))
            if _has_repeats(rows, run_columns):
                keys += [
                    name for name in axes if name not in keys and name not in _SIMULATION_COLUMNS
                ]
            if _has_repeats(rows, [*run_columns, *keys]):
                raise InputError(
                    "rows of one seed differ in something other than the table's settings. If it "
                    f"has more parameters, {_HOW_TO_NAME_PARAMETERS}"
                )
        return rows, keys

    def axis_label(self, name: str) -> str:
        """Returns Matplotlib's text for the axis of a column. An experiment's has just its name."""
        labels = X_AXIS_LABELS | Y_AXIS_LABELS if self.is_simulation else {}
        return labels.get(name, escape(str(name)))

    def _naming_column(self, name: str) -> str:
        """Returns the column by which to label `name`: itself, or text that names each position."""
        if name == self._position:
            codes = combination_codes(self.rows, [name])
            for other in self._columns:
                is_text = holds_only(self.rows[other], str)
                if is_text and np.array_equal(combination_codes(self.rows, [other]), codes):
                    return other
        return name

    def describe(self, points: pd.DataFrame, names: Sequence[str]) -> list[str]:
        """Returns a different label for each of some rows, such as "producers, memory = 3".

        A label gives the values in the named columns, among which a group's name comes first.
        """
        columns = []
        for name in map(self._naming_column, sorted(names, key=lambda name: name != "group")):
            codes = combination_codes(points, [name])
            values = first_rows(points[[name]], codes)[name].tolist()
            if self.is_simulation and name in SETTINGS:
                labels = [format_settings([name], {name: value}) for value in values]
            elif name == "group" and name in self.index:
                labels = value_labels(values)
            else:
                labels = [f"{name} = {label}" for label in value_labels(values)]
            columns.append([labels[code] for code in codes])
        return number_repeats([", ".join(parts) for parts in zip(*columns, strict=True)])
