"""Helps to draw in axes that a user may have drawn in: adds series and places the legend."""

import math
from collections.abc import Iterable

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator

from minority_game.plot.draw import COLOURS, Panel, draw_panel
from minority_game.plot.labels import unescape
from minority_game.plot.series import join, tick_labels

# Both lengths are fractions of the axes' size.
_LEGEND_MARGIN = 0.02
_MAX_INSIDE_LEGEND_HEIGHT = 0.45
# So many rows of normal and of small text fit beside the axes of a default figure.
_MAX_LEGEND_ROWS, _MAX_SMALL_LEGEND_ROWS = 20, 28


def get_or_create_axes(ax: Axes | None) -> Axes:
    """Returns `ax`, or the axes of a new figure if it is None.

    New axes get our colour-blind safe colours, unless the user's style sets its own.
    """
    if ax is None:
        import matplotlib.pyplot as plt

        _, ax = plt.subplots(layout="constrained")
        if mpl.rcParams["axes.prop_cycle"] == mpl.rcParamsDefault["axes.prop_cycle"]:
            ax.set_prop_cycle(color=COLOURS)
    return ax


def _take_next_colour(ax: Axes) -> object:
    """Returns the next colour in the axes' colour cycle, and advances the cycle."""
    (line,) = ax.plot([], [])
    line.remove()
    return line.get_color()


def count_marked_series(ax: Axes) -> int:
    """Returns how many lines with markers the axes hold."""
    return sum(line.get_marker() != "None" for line in ax.lines)


def _continue_categories(ax: Axes, coordinate: str, data: pd.DataFrame) -> pd.DataFrame:
    """Moves a figure's data onto the categories that the axis "x" or "y" already shows, if any.

    Categories lie at 0, 1, 2 and so on. New ones come after those of the axis.
    """
    axis = ax.xaxis if coordinate == "x" else ax.yaxis
    is_tick = data["style"] == f"{coordinate}tick"
    if not (is_tick.any() and isinstance(axis.get_major_locator(), FixedLocator)):
        return data
    shown = [unescape(text.get_text()) for text in axis.get_ticklabels()]
    ticks = data[is_tick]
    labels = list(dict.fromkeys([*shown, *ticks["series"]]))
    moves = dict(zip(ticks[coordinate], map(labels.index, ticks["series"]), strict=True))
    categories = data[coordinate].round()
    moved = data.assign(**{coordinate: data[coordinate] - categories + categories.map(moves)})
    moved = moved[~is_tick]
    return join([moved, *tick_labels(coordinate, dict(enumerate(labels)), data["panel"].iloc[0])])


def add_panel(ax: Axes, panel: Panel, data: pd.DataFrame, series_count: int) -> None:
    """Draws a figure's data in a user's axes, and keeps their title and the series that they hold.

    The data's `series_count` series take the axes' next colours and marker shapes.
    """
    earlier_series = count_marked_series(ax)
    if earlier_series and series_count:
        data = _continue_categories(ax, "y", _continue_categories(ax, "x", data))
    # A series' `shade` is the index of its colour and marker shape, or negative for black and grey.
    data = data.assign(shade=data["shade"] + earlier_series * (data["shade"] >= 0))
    colours = {earlier_series + index: _take_next_colour(ax) for index in range(series_count)}
    user_title, (_, legend_labels) = ax.get_title(), ax.get_legend_handles_labels()
    earlier_lines = len(ax.lines)
    draw_panel(ax, panel, data, colours)
    ax.set_title(user_title)
    for line in ax.lines[earlier_lines:]:
        if line.get_marker() == "x" and line.get_label() in legend_labels:
            line.set_label("_")  # The crosses of all sweeps share one entry in the legend.


def prefix_labels(lines: Iterable[Line2D], prefix: str, keeps_labels: bool) -> None:
    """Puts a text before the label of each line in the legend, or else in place of that label."""
    for line in lines:
        if line.get_label() != "_":
            line.set_label(f"{prefix}, {line.get_label()}" if keeps_labels else prefix)


def _sample_drawn_points(ax: Axes) -> np.ndarray:
    """Returns points along every line and error bar, in axes coordinates (0 to 1)."""
    paths = [line.get_transform().transform(line.get_xydata()) for line in ax.lines]
    for collection in ax.collections:
        if hasattr(collection, "get_segments"):  # Error bars are collections of segments.
            paths += map(ax.transData.transform, collection.get_segments())
    paths = [path[np.isfinite(path).all(axis=1)] for path in paths if len(path)]
    between_vertices = [np.linspace(path[:-1], path[1:], 20).reshape(-1, 2) for path in paths]
    pixels = np.concatenate([np.zeros((0, 2)), *paths, *between_vertices])
    return ax.transAxes.inverted().transform(pixels)


def add_legend(ax: Axes) -> None:
    """Adds a legend where it covers no data.

    If there is no such place, extends the y axis to make room. If the legend is too large for
    that, or the y limits are fixed, puts it outside the axes.
    """
    legend = ax.legend(loc="best")
    legend.set_in_layout(len(legend.texts) <= _MAX_LEGEND_ROWS)  # It would squeeze out the axes.
    ax.figure.draw_without_rendering()  # type: ignore[union-attr]
    box = legend.get_window_extent().transformed(ax.transAxes.inverted())
    covered_points = box.padded(_LEGEND_MARGIN).count_contains(_sample_drawn_points(ax))
    if legend.get_in_layout() and not covered_points:
        return
    if box.height < _MAX_INSIDE_LEGEND_HEIGHT and box.width < 1 and ax.get_autoscaley_on():
        stretch = 1 / (1 - box.height - 4 * _LEGEND_MARGIN)
        _, new_top = (ax.transAxes + ax.transData.inverted()).transform((0, stretch))
        ax.set_ylim(top=new_top, auto=None)
        ax.legend(loc="upper right")
    elif len(legend.texts) <= _MAX_LEGEND_ROWS:
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    else:
        columns = math.ceil(len(legend.texts) / _MAX_SMALL_LEGEND_ROWS)
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), ncols=columns, fontsize="x-small")
