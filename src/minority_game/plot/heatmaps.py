"""Builds and draws heat maps: a sweep's means over seeds, as coloured cells over two columns.

A point is a set of the sweep's rows that differ only in their seed. The keys are the columns that
tell the points apart: the parameters, and the index of the rows of one run, such as `group`. A
series is a table of a figure's data. That of a map has the style "cells", and a row for each cell.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from minority_game.errors import InputError
from minority_game.inputs.values import refusal
from minority_game.measure.summaries import (
    combination_codes,
    count_combinations,
    first_rows,
    holds_numbers,
    is_constant_within,
    mean_and_error,
)
from minority_game.plot.draw import Panel
from minority_game.plot.labels import panel_letter
from minority_game.plot.scales import Placement, evenness, place
from minority_game.plot.series import series, tick_labels
from minority_game.plot.tables import SweepTable

_MIN_EVENNESS = 0.3  # With less, a numeric axis would make some cells too narrow.
_MAX_NUMERIC_TICKS = 10


def _place_cells(column: pd.Series) -> Placement:
    """Places cells along an axis, with ticks at their centres.

    Numbers that are too unevenly spaced are put at 0, 1, 2, ... in increasing order.
    """
    placement = place(column)
    if placement.ticks:
        return placement
    values, ranks = np.unique(placement.positions, return_inverse=True)
    if evenness(np.log(values) if placement.is_log else values) < _MIN_EVENNESS:
        placement = Placement(ranks.astype(float), {})
    step = math.ceil(len(values) / _MAX_NUMERIC_TICKS)
    labels = [f"{value:.4g}" if value % 1 else f"{value:.10g}" for value in values[::step]]
    if len(set(labels)) < len(labels):
        labels = [f"{value:.10g}" for value in values[::step]]
    centres = np.unique(placement.positions)[::step]
    return placement._replace(ticks=dict(zip(centres, labels, strict=True)))


class Heatmaps:
    """Turns a sweep into maps of `value` over x and y, one for each value of the other keys.

    Args:
        table: The sweep.
        x: The column along the horizontal axis.
        y: The column along the vertical axis.
        value: The column whose mean gives the colour.

    Attributes:
        value_label: Matplotlib's text for the colour bar.
    """

    def __init__(self, table: SweepTable, x: str, y: str, value: str) -> None:
        rows, keys = table.rows_and_keys([x, y], [value])
        codes = combination_codes(rows, keys)
        if x == y:
            raise refusal("y", y, "another column than x")
        if not holds_numbers(rows[value]):
            raise refusal("value", value, "a column of numbers")
        for argument, name in (("x", x), ("y", y)):
            if not is_constant_within(rows, name, codes):
                raise refusal(argument, name, "a parameter, or a column that all seeds agree in")
        points = first_rows(rows, codes)
        others = [
            key for key in keys if key not in (x, y) and count_combinations(points, [key]) > 1
        ]
        if not {x, y} <= {*keys}:
            # A column that was computed from some keys stands in for them.
            cells = combination_codes(points, [x, y])
            others = [key for key in others if not is_constant_within(points, key, cells)]
        self._table, self._names, self._value, self._other_keys = table, (x, y), value, others
        self._x, self._y = _place_cells(points[x]), _place_cells(points[y])
        means, errors = mean_and_error(rows[value], codes)
        panel_codes = combination_codes(points, others)
        self._cells = pd.DataFrame(
            {"x": self._x.positions, "y": self._y.positions, "value": means, "error": errors}
        ).groupby(panel_codes)
        self._titles = table.describe(first_rows(points, panel_codes), others) or [""]
        self.value_label = table.axis_label(value)

    def require_single_panel(self) -> None:
        """Raises an InputError that says what to filter, if keys other than x and y vary."""
        if self._other_keys:
            raise InputError(
                f"a heat map shows two columns, but table also varies in "
                f"{', '.join(self._other_keys)}. Filter it to one value of each, such as "
                f"{self._titles[0]}"
            )

    def panels(self) -> list[Panel]:
        """Returns the name, title, axis labels and scales of each map."""
        x_label, y_label = map(self._table.axis_label, self._names)
        log = "x" * bool(self._x.is_log) + "y" * bool(self._y.is_log)
        panels = []
        for index, title in enumerate(self._titles):
            lettered = f"{panel_letter(index)} {title}" if self._other_keys else ""
            panels.append(Panel(title or "main", x_label, y_label, log, lettered, is_literal=True))
        return panels

    def parts(self) -> Iterator[pd.DataFrame]:
        """Yields the cells and the ticks of each map. All have one grid, with NaN for a gap."""
        centres = np.unique(self._y.positions), np.unique(self._x.positions)
        grid = pd.MultiIndex.from_product(centres, names=["y", "x"])
        for panel, (_, cells) in zip(self.panels(), self._cells, strict=True):
            filled = cells.set_index(["y", "x"]).reindex(grid).reset_index()
            yield series(str(self._value), "cells", **filled, panel=panel.name)
            yield from tick_labels("x", self._x.ticks, panel.name)
            yield from tick_labels("y", self._y.ticks, panel.name)


def _cell_edges(centres: np.ndarray, is_log: bool) -> np.ndarray:
    """Returns the edges of cells with these sorted centres, halfway between them on the axis."""
    if is_log:
        return np.exp(_cell_edges(np.log(centres), is_log=False))
    if len(centres) == 1:
        return centres + np.array([-0.5, 0.5])
    padded = np.pad(centres, 1, mode="reflect", reflect_type="odd")
    return (padded[:-1] + padded[1:]) / 2


def draw_cells(all_axes: Sequence[Axes], data: pd.DataFrame, label: str) -> None:
    """Draws the cells in a figure's data, each panel's in its axes, and one colour bar for all.

    `all_axes` are in the order of the data's panels, and already have their scales.
    """
    cells = data[data["style"] == "cells"]
    finite = cells.loc[np.isfinite(cells["value"]), "value"]
    norm = Normalize(finite.min(), finite.max()) if len(finite) else Normalize(0, 1)
    for axes, (_, rows) in zip(all_axes, cells.groupby("panel", sort=False), strict=True):
        matrix = rows.pivot(index="y", columns="x", values="value")
        x = _cell_edges(matrix.columns.to_numpy(float), axes.get_xscale() == "log")
        y = _cell_edges(matrix.index.to_numpy(float), axes.get_yscale() == "log")
        values = np.ma.masked_invalid(matrix.to_numpy(float))
        mesh = axes.pcolormesh(x, y, values, cmap="viridis", norm=norm)
        axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
        axes.tick_params(direction="out", top=False, right=False)
    all_axes[0].figure.colorbar(mesh, ax=list(all_axes), label=label)
