"""The rows of a figure's data: one per point drawn. They are saved beside the figure as CSV."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

FORMAT_VERSION = 1
BLACK, GREY = -1, -2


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
    """One series. `shade` picks its colour, and a marker shape with it.

    `style` is points, filled, flagged, joined, solid, dashed, dotted, vertical, horizontal, image
    or note.
    """
    arrays = np.broadcast_arrays(*(np.asarray(v, float) for v in (x, y, error, value)))
    frame = pd.DataFrame(np.column_stack(arrays), columns=["x", "y", "error", "value"])
    frame = frame.assign(panel=panel, series=label, style=style, shade=shade)
    return frame if style in ("vertical", "horizontal", "note") else frame.dropna(subset="y")


def measured(rows: pd.DataFrame, x: Any, name: str, label: str, **options: Any) -> pd.DataFrame:
    """A column of a table with its error bars."""
    style = options.pop("style", "points")
    return series(label, style, x, rows[name], rows[f"{name}_error"], **options)


def note(text: str, panel: str = "main") -> pd.DataFrame:
    """Says, on the figure and in the log, what the config left out."""
    return series(text, "note", np.nan, np.nan, panel=panel)


def critical_alpha(theory: pd.DataFrame, panel: str = "main") -> pd.DataFrame:
    return series("alpha_c", "vertical", theory["alpha_c"].iloc[0], np.nan, shade=GREY, panel=panel)


def ratio(rows: pd.DataFrame) -> pd.Series:
    """p / N, the alpha that was really played."""
    return rows["p"] / rows["agents"]


def spanning(theory: pd.DataFrame, alphas: pd.Series) -> pd.DataFrame:
    """The part of the theory that covers these alphas, and alpha_c."""
    alpha_c = theory["alpha_c"].iloc[0]
    low, high = min(alphas.min(), alpha_c), max(alphas.max(), alpha_c)
    return theory[theory["alpha"].between(0.8 * low, 1.25 * high)]


def q0_label(q0: float) -> str:
    return f"q(0) = {q0:.10g}"


def join(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    frame = pd.concat(parts, ignore_index=True)
    columns = ["panel", "series", "style", "shade", "x", "y", "error", "value"]
    return frame[columns].assign(format_version=FORMAT_VERSION)
