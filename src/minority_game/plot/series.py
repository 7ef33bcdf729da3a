"""Builds a figure's data: a table with one row per point, which is saved beside it as CSV.

A series is the rows of one curve or set of markers. A game has N `agents`, whose information takes
p values, and alpha = p / N. Its phase transition is at the critical value alpha_c. `theory` is a
table of predictions with a row for each `alpha`, whose column `alpha_c` is constant.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

FORMAT_VERSION = 1
# These are the values of `shade` that lie outside the colour palette.
BLACK, GREY = -1, -2
_STYLES_WITHOUT_Y = ("vertical", "horizontal", "note", "xtick")


def series(
    label: str,
    style: str,
    x: Any,
    y: Any,
    error: Any = np.nan,
    *,
    shade: int = BLACK,
    panel: str = "main",
    value: Any = np.nan,
) -> pd.DataFrame:
    """Returns the rows of a figure's data for one curve, set of markers, image or note.

    Points whose y is NaN are dropped, except in lines across the panel, notes and ticks of x.

    Args:
        label: The text in the legend. A leading underscore keeps the series out of the legend.
        style: How to draw the series.
            "points", "filled" and "joined" are open, filled and connected markers with error bars.
            "flagged" is large crosses, and "solid", "dashed" and "dotted" are curves.
            "vertical" and "horizontal" are lines across the panel, at the first x or y.
            "image" colours each cell (x, y) by `value`, and "note" adds the label to the title.
            "cells" is a heat map of `value`, and "xtick" and "ytick" put the label on an axis.
        x: The x coordinates. They are broadcast against `y`, `error` and `value`.
        y: The y coordinates.
        error: The half-length of each error bar.
        shade: The index of the colour and of the marker shape, or `BLACK` or `GREY`.
        panel: The name of the panel to draw in.
        value: The value of each cell, or for markers the half-length of a horizontal error bar.
    """
    columns = np.broadcast_arrays(*(np.asarray(column, float) for column in (x, y, error, value)))
    rows = pd.DataFrame(np.column_stack(columns), columns=["x", "y", "error", "value"])
    rows = rows.assign(panel=panel, series=label, style=style, shade=shade)
    return rows if style in _STYLES_WITHOUT_Y else rows.dropna(subset="y")


def curve_with_gaps(label: str, style: str, x: Any, y: Any, **options: Any) -> list[pd.DataFrame]:
    """Returns a series for each stretch in which y is not NaN, so that no line bridges a gap.

    Leading underscores tell the stretches apart, and keep all but the first out of the legend. The
    arguments are those of `series`, with x and y of equal length.
    """
    x, y = np.asarray(x), np.asarray(y)
    indices = np.flatnonzero(~np.isnan(y))
    stretches = np.split(indices, np.flatnonzero(np.diff(indices) > 1) + 1)
    return [
        series("_" * number + label, style, x[stretch], y[stretch], **options)
        for number, stretch in enumerate(stretches)
    ]


def measured(rows: pd.DataFrame, x: Any, name: str, label: str, **options: Any) -> pd.DataFrame:
    """Returns a series of the column `name` against x, with error bars from `{name}_error`.

    `rows` is a table with these two columns, and `x` has a value for each row. `options` may give
    the `style` ("points" by default), the `shade` and the `panel`, which are as in `series`.
    """
    style = options.pop("style", "points")
    return series(label, style, x, rows[name], rows[f"{name}_error"], **options)


def title_note(text: str, panel: str = "main") -> pd.DataFrame:
    """Returns a series that adds text to a panel's title, and to the workflow's log.

    Figures use it to say what they cannot show with the present config.
    """
    return series(text, "note", np.nan, np.nan, panel=panel)


def tick_labels(axis: str, labels: Mapping[float, str], panel: str) -> list[pd.DataFrame]:
    """Returns a series for each tick of the axis "x" or "y". `labels` has the text by position."""
    return [
        series(label, "xtick", position, np.nan, panel=panel)
        if axis == "x"
        else series(label, "ytick", np.nan, position, panel=panel)
        for position, label in labels.items()
    ]


def alpha_c_line(theory: pd.DataFrame, panel: str = "main") -> pd.DataFrame:
    """Returns a grey vertical line at the critical alpha, which the theory's table holds."""
    return series("alpha_c", "vertical", theory["alpha_c"].iloc[0], np.nan, shade=GREY, panel=panel)


def actual_alpha(rows: pd.DataFrame) -> pd.Series:
    """Returns each row's p / N. As both are integers, it can differ from the requested alpha."""
    return rows["p"] / rows["agents"]


def theory_covering(theory: pd.DataFrame, alphas: pd.Series) -> pd.DataFrame:
    """Cuts a table of theory curves to the range of alpha that a plot of `alphas` needs.

    The range also includes the critical value alpha_c, and has a margin at both ends.
    """
    alpha_c = theory["alpha_c"].iloc[0]
    low, high = min(alphas.min(), alpha_c), max(alphas.max(), alpha_c)
    return theory[theory["alpha"].between(0.8 * low, 1.25 * high)]


def q0_label(q0: float) -> str:
    """Returns the legend's text for an initial valuation, such as "q(0) = 0.5"."""
    return f"q(0) = {q0:.10g}"


def join(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Concatenates series into one figure's data, with the columns that its CSV file has."""
    data = pd.concat(parts, ignore_index=True)
    columns = ["panel", "series", "style", "shade", "x", "y", "error", "value"]
    return data[columns].assign(format_version=FORMAT_VERSION)
