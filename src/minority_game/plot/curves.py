"""Builds the series that show any column of a sweep against any other, as means over seeds.

A point is a set of the sweep's rows that differ only in their seed. The keys are the columns that
tell the points apart: the parameters, and the index of the rows of one run, such as `group`. A
series is a table of the points of one curve, and its `shade` is the index of its colour and marker.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from minority_game.errors import InputError
from minority_game.measure.summaries import (
    combination_codes,
    count_combinations,
    first_rows,
    holds_numbers,
    is_constant_within,
    mean_and_error,
)
from minority_game.plot.draw import Panel
from minority_game.plot.scales import Placement, is_quantity, place, spans_decades
from minority_game.plot.series import GREY, series, tick_labels
from minority_game.plot.sweeps import UNSETTLED_LABEL, is_unsettled
from minority_game.plot.tables import SweepTable

_MAX_INDEX_SERIES = 10  # A numeric index with more values is the default x axis.
_CATEGORY_WIDTH = 0.5  # The series stand side by side in this part of the room of a category.


def default_x(table: SweepTable) -> str | None:
    """Returns the column to plot against: as a rule, the first parameter that varies.

    A long numeric index, such as the time of a returned table, comes before it, and any other index
    after it. If nothing varies it is the first parameter, or None if there is none.
    """
    rows, keys = table.rows, [*table.parameters, *table.index]
    long_index = [
        name
        for name in table.index
        if is_quantity(rows[name]) and rows[name].nunique() > _MAX_INDEX_SERIES
    ]
    return next(iter([*long_index, *filter(table.varies, keys), *keys]), None)


class Curves:
    """Turns a sweep into one panel of y against x, with a series for each value of the other keys.

    Args:
        table: The sweep.
        x: The column along the horizontal axis, or None for `default_x`.
        y: The column along the vertical axis.

    Attributes:
        series_count: The number of series of means.
        has_labels: Whether some key tells the series apart.
    """

    def __init__(self, table: SweepTable, x: str | None, y: str) -> None:
        x = default_x(table) if x is None else x
        axes = [y] if x is None else [x, y]
        self._table, self._x_name, self._y_name = table, x, y
        self._rows, self._keys = table.rows_and_keys(axes[:-1], [y])
        # Text has no mean, so the seeds that gave different texts make different points.
        texts = [name for name in axes if name not in self._keys and self._is_text(name)]
        self._codes = combination_codes(self._rows, [*self._keys, *texts])
        self._points = first_rows(self._rows, self._codes)
        self._x = Placement(np.zeros(len(self._points)), {0: ""}) if x is None else self._place(x)
        self._y = self._place(y)

        varied = [key for key in self._keys if count_combinations(self._points, [key]) > 1]
        along = self._key_along_curve(varied)
        self._order = self._x.positions if along is None else place(self._points[along]).positions
        self._series_keys = [key for key in varied if key != along]
        self._shades = combination_codes(self._points, self._series_keys)
        self.series_count = int(self._shades.max()) + 1
        self.has_labels = bool(self._series_keys)

    def _is_text(self, name: str) -> bool:
        """Returns whether a measured column holds more than numbers, and refuses lists."""
        if any(map(pd.api.types.is_list_like, self._rows[name].tolist())):
            raise InputError(f"{name} holds lists, but a plot needs one value in each row")
        return not holds_numbers(self._rows[name])

    def _place(self, name: str) -> Placement:
        """Places the points along the axis of a column. A measured number gives their means."""
        if name in self._keys or not holds_numbers(self._rows[name]):
            return place(self._points[name])
        means, errors = mean_and_error(self._rows[name], self._codes)
        return Placement(means, {}, spans_decades(means), errors)

    def _key_along_curve(self, varied: list[str]) -> str | None:
        """Returns the one of the `varied` keys that changes along each series, if any.

        That is x, or a key whose values the text in x just renames. If x is a measured number, it
        is a numeric key: by preference one that fixes x, then the index, then the first parameter.
        """
        x = self._x_name
        if x is None or x in self._keys:
            return x
        if self._x.ticks:
            x_codes = combination_codes(self._rows, [x])
            aliases = (
                key for key in varied if (combination_codes(self._rows, [key]) == x_codes).all()
            )
            return next(aliases, None)

        def preference(key: str) -> tuple[bool, bool]:
            """Returns the rank of a key, which is highest for the best."""
            fixes_x = is_constant_within(self._rows, x, combination_codes(self._rows, [key]))
            return fixes_x, key in self._table.index

        numeric = [key for key in varied if is_quantity(self._points[key])]
        return max(numeric, key=preference, default=None)

    def parts(self) -> Iterator[pd.DataFrame]:
        """Yields the series of means, the ticks of categories, and crosses on unsettled runs."""
        panel, x, y = str(self._y_name), self._x, self._y
        labels = self._table.describe(first_rows(self._points, self._shades), self._series_keys)
        labels = labels or ["simulation" if self._table.is_simulation else "experiment"]
        columns = {"x": x.positions, "y": y.positions, "error": y.errors, "value": x.errors}
        points = pd.DataFrame(columns).assign(shade=self._shades, order=self._order)
        if x.ticks:  # Otherwise the error bars of one category would cover each other.
            points["x"] += _CATEGORY_WIDTH * ((self._shades + 0.5) / self.series_count - 0.5)
        style = "points" if x.ticks or y.ticks else "joined"
        for shade, rows in points.sort_values("order", kind="stable").groupby("shade"):
            coordinates = {name: rows[name] for name in columns}
            yield series(labels[shade], style, **coordinates, shade=shade, panel=panel)
        yield from tick_labels("x", x.ticks, panel)
        yield from tick_labels("y", y.ticks, panel)
        if self._table.is_simulation:
            is_drifting = self._rows.get("stationary", pd.Series(True, self._rows.index)).eq(False)
            drifting_share, _ = mean_and_error(is_drifting, self._codes)
            rows = points[is_unsettled(self._points.assign(drifting_share=drifting_share))]
            yield series(UNSETTLED_LABEL, "flagged", rows["x"], rows["y"], shade=GREY, panel=panel)

    def _is_equal_for_all_groups(self) -> bool:
        """Returns whether there are series for several groups, and they have the same y."""
        runs = combination_codes(self._points, [key for key in self._keys if key != "group"])
        means = pd.DataFrame({"y": self._y.positions})
        has_several_groups = "group" in self._series_keys and runs.max() + 1 < len(runs)
        return has_several_groups and is_constant_within(means, "y", runs)

    def panel(self) -> Panel:
        """Returns the name, the title, the axis labels and the scales of the panel."""
        return Panel(
            name=str(self._y_name),
            x="" if self._x_name is None else self._table.axis_label(self._x_name),
            y=self._table.axis_label(self._y_name),
            log="x" * bool(self._x.is_log) + "y" * bool(self._y.is_log),
            title="equal for all groups" if self._is_equal_for_all_groups() else "",
            is_literal=True,
        )
