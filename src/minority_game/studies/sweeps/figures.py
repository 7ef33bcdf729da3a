"""Draws the figure of a sweep that the user has defined in the config.

A sweep plays a game, or calls an experiment of the user's, for each combination of some settings.
A `Plot` holds a figure's points and the function that draws them, and `PAGE` is the width of a page
in inches. A series is one curve or set of markers, as a table of points.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from minority_game.errors import InputError
from minority_game.measure.averages import SETTINGS
from minority_game.measure.summaries import holds_numbers
from minority_game.plot.curves import Curves
from minority_game.plot.draw import COLUMN, MAX_LEGEND_SERIES, PAGE, STYLE, Panel, draw
from minority_game.plot.export import Plot
from minority_game.plot.heatmaps import Heatmaps, draw_cells
from minority_game.plot.labels import panel_letter
from minority_game.plot.series import join, title_note
from minority_game.plot.sweeps import SweepSeries, is_observable_against_setting
from minority_game.plot.tables import SweepTable

_MAX_DEFAULT_PANELS = 4
_MAX_HEATMAPS = 60
_MAX_SERIES_IN_COLUMN = 6  # A single panel with more series is as wide as a page.
# These sizes are in inches.
_PANEL_HEIGHT, _LINE_HEIGHT, _CHARACTER_WIDTH, _LEGEND_HANDLE_WIDTH = 2.4, 0.15, 0.062, 0.4


def _default_observables(table: pd.DataFrame) -> list[str]:
    """Returns the four observables to show for runs of `simulate`.

    They are the volatility sigma, the predictability of the total bid, the constant part c of the
    correlation of the agents' choices in time, and the share phi of agents who never switch. If no
    run has a phi, the oscillating part d of that correlation takes its place.
    """
    return ["sigma", "predictability", "c", "phi" if table["phi"].notna().any() else "d"]


def _default_results(runs: SweepTable, x: str | None) -> list[str]:
    """Returns the first few numbers that an experiment returned, by preference those that vary."""
    keys = (*runs.parameters, *runs.index, "seed", x)
    numbers = [
        name
        for name, column in runs.rows.items()
        if name not in keys and holds_numbers(column) and column.notna().any()
    ]
    varied = list(filter(runs.varies, numbers))
    # A `Result` and an arena also return their settings, which say nothing new.
    measured = [name for name in varied if name not in SETTINGS]
    return (measured or varied or numbers)[:_MAX_DEFAULT_PANELS]


def _parts_with_theory(sweep: SweepSeries, observables: list[str]) -> list[pd.DataFrame]:
    """Returns the means, the theory's curves, and crosses on points that may not have settled."""
    parts: list[pd.DataFrame] = []
    for build_series in (sweep.simulation_points, sweep.theory_curves, sweep.unsettled_crosses):
        for observable in observables:
            parts.extend(build_series(observable))
    return parts


def _default_simulation_figure(table: pd.DataFrame) -> Plot:
    """Plots four observables of `simulate` against a setting that varies, by preference alpha."""
    observables = _default_observables(table)
    sweep = SweepSeries(table, observables)
    parts = _parts_with_theory(sweep, observables)
    longest_label = max(len(part["series"].iloc[0]) for part in parts if len(part))
    legend_columns = 4 if longest_label < 28 else 2
    # The figure grows by one line for each row of the legend.
    size = PAGE, 4.8 + _LINE_HEIGHT * min(len(sweep.groups), MAX_LEGEND_SERIES) / legend_columns
    panels = [sweep.panel(observable) for observable in observables]
    draw_figure = partial(draw, panels=panels, size=size, columns=2, legend_columns=legend_columns)
    return Plot(join(parts), draw_figure)


def _text_size(labels: Sequence[str]) -> tuple[float, float]:
    """Estimates the largest width and the largest height among some labels, in inches."""
    lines = [label.split("\n") for label in labels] or [[""]]
    longest = max(len(line) for label_lines in lines for line in label_lines)
    return _CHARACTER_WIDTH * longest, _LINE_HEIGHT * max(map(len, lines))


def _grid_size(
    data: pd.DataFrame, panels: Sequence[Panel], columns: int, width: float
) -> tuple[float, float]:
    """Returns the size of a grid of panels: `width` inches wide, or more if its text needs that."""
    x_ticks, y_ticks = (list(data.loc[data["style"] == f"{axis}tick", "series"]) for axis in "xy")
    (x_tick_width, _), (y_tick_width, _) = _text_size(x_ticks), _text_size(y_ticks)
    title_width, title_height = _text_size([panel.title for panel in panels])
    axis_width = max(1.4, 1.2 * title_width, _LINE_HEIGHT * len(set(x_ticks)), x_tick_width)
    axis_height = max(_PANEL_HEIGHT, _LINE_HEIGHT * (len(set(y_ticks)) + 4))
    # Long labels on the x axis are slanted, and so take up height.
    panel_height = axis_height + title_height + 0.7 * x_tick_width
    width = max(width, columns * (axis_width + y_tick_width + 0.5))
    return width, math.ceil(len(panels) / columns) * panel_height


def _panels_with_legend(panels: list[Panel], parts: list[pd.DataFrame]) -> Plot:
    """Lays out lettered panels in two columns, above a legend that has room for their series."""
    if len(panels) > 1:
        panels = [
            panel._replace(title=f"{panel_letter(index)} {panel.title}")
            for index, panel in enumerate(panels)
        ]
    series_count = join(parts)["shade"].max() + 1
    if series_count > MAX_LEGEND_SERIES:
        note = f"The legend names {MAX_LEGEND_SERIES} of the {series_count} series."
        parts = [*parts, title_note(note, panels[0].name)]
    data, columns = join(parts), min(len(panels), 2)
    is_listed = ~data["style"].isin(["note", "xtick", "ytick"]) & (
        data["shade"] < MAX_LEGEND_SERIES
    )
    labels = list(data.loc[is_listed, "series"].unique())
    label_width, label_height = _text_size(labels)
    entry_width = label_width + _LEGEND_HANDLE_WIDTH
    least_width = COLUMN if columns == 1 and len(labels) <= _MAX_SERIES_IN_COLUMN else PAGE
    width, height = _grid_size(data, panels, columns, max(entry_width, least_width))
    legend_columns = min(4, int(width / entry_width))
    size = width, height + label_height * math.ceil(len(labels) / legend_columns)
    return Plot(
        data,
        partial(draw, panels=panels, size=size, columns=columns, legend_columns=legend_columns),
    )


def _note_figure(text: str) -> Plot:
    """Returns a figure with empty axes, whose title says why there is nothing to show."""
    return _panels_with_legend([Panel("main", x="", y="")], [title_note(text)])


def _curves_figure(runs: SweepTable, x: str | None, names: list[str]) -> Plot:
    """Plots each of the named columns against x, or against the default if that is None."""
    all_curves = [Curves(runs, x, name) for name in names]
    panels, parts = [curves.panel() for curves in all_curves], []
    for curves, panel in zip(all_curves, panels, strict=True):
        panel_parts = list(curves.parts())
        if not any(np.isfinite(part["y"]).any() for part in panel_parts):
            panel_parts.append(title_note("No mean is a finite number.", panel.name))
        parts += panel_parts
    if x is None and not any(map(runs.varies, [*runs.parameters, *runs.index])):
        parts.append(title_note("No parameter varies.", panels[0].name))
    return _panels_with_legend(panels, parts)


def _draw_heatmaps(data: pd.DataFrame, panels: list[Panel], label: str) -> Figure:
    """Returns a figure with a heat map for each of the `panels`, and one colour bar for all.

    `data` has a row for each cell, and `label` names the quantity that the colours show.
    """
    columns = math.ceil(math.sqrt(len(panels))) if len(panels) != 3 else 3
    size = _grid_size(data, panels, columns, width=1.2 * COLUMN if columns == 1 else PAGE)
    picture = draw(data, panels, size, columns=columns)
    with mpl.rc_context(STYLE):
        draw_cells(picture.axes[: len(panels)], data, label)
    return picture


def _heatmap_figure(runs: SweepTable, x: str, y: str, value: str) -> Plot:
    """Plots a heat map for each group, and for each combination of the other parameters."""
    maps = Heatmaps(runs, x, y, value)
    panels, parts = maps.panels(), list(maps.parts())
    if len(panels) > _MAX_HEATMAPS:
        note = f"These are {_MAX_HEATMAPS} of {len(panels)} maps."
        panels = panels[:_MAX_HEATMAPS]
        parts.append(title_note(note, panels[0].name))
    data = join(parts)
    data = data[data["panel"].isin([panel.name for panel in panels])]
    return Plot(data, partial(_draw_heatmaps, panels=panels, label=maps.value_label))


def _requested_figure(table: pd.DataFrame, request: dict[str, Any]) -> Plot:
    """Plots what the `plot` section of a sweep requests, with defaults for what it leaves out."""
    runs = SweepTable(table)
    x = runs.column("x", request["x"]) if "x" in request else None
    names = list(dict.fromkeys(runs.column("y", name) for name in request.get("y", ())))
    if "value" in request:
        assert x is not None
        return _heatmap_figure(runs, x, names[0], runs.column("value", request["value"]))
    names = names or (
        _default_observables(table) if runs.is_simulation else _default_results(runs, x)
    )
    if not names:
        return _note_figure("The experiment returned no numbers.")
    if runs.is_simulation and all(is_observable_against_setting(table, y, x) for y in names):
        sweep = SweepSeries(table, names, x)
        return _panels_with_legend(
            [sweep.panel(y) for y in names], _parts_with_theory(sweep, names)
        )
    return _curves_figure(runs, x, names)


def figure(table: pd.DataFrame) -> Plot:
    """Plots a sweep's means over seeds, as the key `plot` of its entry in the config asks.

    `table` has the rows of all runs, and the entry in `attrs["config"]["sweeps"]`. With `value`,
    `plot` asks for heat maps over `x` and `y`. Otherwise each column in `y` gets a panel against
    `x`. Raises InputError if `plot` names a column that is missing or cannot be shown.
    """
    sweeps = table.attrs.get("config", {}).get("sweeps") or {"": {}}
    name, entry = next(iter(sweeps.items()))
    request = entry.get("plot") or {}
    if not request and "parameters" not in table.attrs:
        return _default_simulation_figure(table)
    if table.empty:
        return _note_figure("No run returned a row.")
    try:
        return _requested_figure(table, request)
    except InputError as error:
        raise InputError(f"sweeps.{name}.plot: {error}") from None
