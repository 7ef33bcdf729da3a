"""Draws a figure's data in the project's one style."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from minority_game.plot.series import BLACK, GREY

ALPHA, SIGMA = r"$\alpha = p/N$", r"volatility $\sigma$"
COLUMN, PAGE = 3.4, 7.0  # inches, as in Physical Review
STYLE: Any = {
    "font.size": 8,
    "axes.titlesize": 8,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "legend.columnspacing": 1.0,
    "legend.handletextpad": 0.5,
    "lines.linewidth": 1.0,
    "lines.markersize": 4,
    "lines.markeredgewidth": 0.8,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "pdf.fonttype": 42,
    "savefig.dpi": 220,
}
# Okabe and Ito's colour-blind safe palette. Seven shapes against six colours give 42 pairs.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_MARKERS = ("o", "s", "^", "D", "v", "P", "X")
_LINES = {
    "points": "none",
    "filled": "none",
    "joined": "-",
    "solid": "-",
    "dashed": "--",
    "dotted": ":",
}
_SYMBOLS = {"alpha_c": r"$\alpha_c$", "q_c": "$q_c$", "phi0": r"$\phi_0$", "q(0)": "$q(0)$"}
_SYMBOLS |= {
    name: f"$\\{name}$" for name in ("alpha", "kappa", "sigma", "eta", "rho", "delta", "epsilon")
}
_SYMBOLS |= {
    "N = infinity": r"$N=\infty$",
    "infinity": r"$\infty$",
    "phi": r"$\phi$",
    "n_p": "$n_p$",
}
# Where an inset may go, as shares of its panel.
_CORNERS = [(x, y, 0.31, 0.3) for x in (0.66, 0.12) for y in (0.67, 0.09)]
_CROWDED = 4


class Panel(NamedTuple):
    name: str
    x: str
    y: str
    log: str = ""  # the axes with a logarithmic scale: "x", "y" or "xy"
    title: str = ""
    inset: tuple[float, float] | None = None  # a range of x to show enlarged, if points crowd it


def _typeset(label: str) -> str:
    symbols = "|".join(map(re.escape, _SYMBOLS))
    return re.sub(rf"(?<![a-z])({symbols})(?![a-z])", lambda found: _SYMBOLS[found[0]], label)


def draw_matrix(axes: Axes, values: Any, label: str, limit: float) -> Any:
    image = axes.imshow(values, origin="lower", cmap="RdBu_r", vmin=-limit, vmax=limit)
    axes.figure.colorbar(
        image, ax=axes, ticks=ticker.MaxNLocator(2, symmetric=True), label=label, shrink=0.9
    )
    return image


def _draw_series(
    axes: Axes, label: str, style: str, rows: pd.DataFrame, colours: Mapping[int, Any] = {}
) -> None:
    shade = int(rows["shade"].iloc[0])
    colour = {BLACK: mpl.rcParams["text.color"], GREY: "0.5", **colours}.get(
        shade, COLOURS[shade % len(COLOURS)]
    )
    common: dict[str, Any] = {"color": colour, "gid": label, "label": _typeset(label)}
    if style in ("vertical", "horizontal"):
        rule, at = (axes.axvline, rows["x"]) if style == "vertical" else (axes.axhline, rows["y"])
        dashes, width = ("--", 0.9) if shade == BLACK else ("-.", 0.6)
        rule(at.iloc[0], linestyle=dashes, linewidth=width, zorder=1, **common)
    elif style == "image":
        grid = rows.pivot(index="y", columns="x", values="value")
        draw_matrix(axes, grid, "$C(t, t')$", 1).set_gid(label)
    elif style in ("points", "filled", "joined"):
        marker = _MARKERS[shade % len(_MARKERS)]
        common |= {
            "marker": marker,
            "markerfacecolor": colour if style == "filled" else "none",
            "linewidth": 0.7,
        }
        axes.plot(rows["x"], rows["y"], linestyle=_LINES[style], zorder=3, **common)
        low, high = rows["y"] - rows["error"], rows["y"] + rows["error"]
        axes.vlines(rows["x"], low, high, color=colour, linewidth=0.6, gid=label)
    elif style == "flagged":
        axes.plot(
            rows["x"], rows["y"], "x", markersize=2 * mpl.rcParams["lines.markersize"], **common
        )
    elif style != "note":
        axes.plot(rows["x"], rows["y"], linestyle=_LINES[style], **common)


def _positional(value: float, place: int) -> str:
    return str(np.format_float_positional(value, 6, fractional=False, trim="-"))


def _plain_log_ticks(axis: Any) -> None:
    low, high = axis.get_view_interval()
    axis.set_major_locator(ticker.LogLocator(subs=(1,) if high > 400 * low else (1, 2, 5)))
    if low > 2e-6:  # smaller numbers read better as powers of ten
        axis.set_major_formatter(_positional)
    axis.set_minor_formatter(ticker.NullFormatter())


def _draw_inset(axes: Axes, span: tuple[float, float], data: pd.DataFrame) -> None:
    """In a corner that holds no data. Without one, or without a crowd, there is no inset."""
    marked = data[(data["style"] == "points") & data["x"].between(*span)]
    axes.autoscale_view()
    places = (axes.transScale + axes.transLimits).transform(data[["x", "y"]].dropna())
    free = [
        box
        for box in _CORNERS
        if not ((places > np.subtract(box[:2], 0.06)) & (places < np.add(box[:2], 0.32)))
        .all(axis=1)
        .any()
    ]
    if marked["x"].nunique() < _CROWDED or not free:
        return
    inset = axes.inset_axes(free[0])
    for (label, style), rows in data.groupby(["series", "style"], sort=False):
        _draw_series(inset, label, style, rows)
    curves = data[(data["style"] == "solid") & (data["shade"] == BLACK) & data["x"].between(*span)]
    low, high = pd.concat([marked["y"], curves["y"]]).agg(["min", "max"])
    inset.set(xlim=span, ylim=(low - 0.08 * (high - low) - 1e-3, high + 0.08 * (high - low) + 1e-3))
    inset.locator_params(nbins=3)
    inset.tick_params(labelsize=6, pad=1.5, length=2)


def draw_panel(
    axes: Axes, panel: Panel, data: pd.DataFrame, colours: Mapping[int, Any] = {}
) -> None:
    axes.set(xlabel=panel.x, ylabel=panel.y, gid=panel.name)
    notes = data.loc[data["style"] == "note", "series"]
    axes.set_title(_typeset("\n".join([panel.title, *notes]).strip()))
    for name in panel.log:
        if (data[name] > 0).any():
            axes.set(**{f"{name}scale": "log"})
    for (label, style), rows in data.groupby(["series", "style"], sort=False):
        _draw_series(axes, label, style, rows, colours)
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log":
            _plain_log_ticks(axis)
    if panel.inset:
        _draw_inset(axes, panel.inset, data)


def _entries(*panels: Axes) -> dict[str, Any]:
    pairs = (zip(*axes.get_legend_handles_labels(), strict=True) for axes in panels)
    return {label: handle for pair in pairs for handle, label in pair}


def draw(
    data: pd.DataFrame,
    panels: Sequence[Panel],
    size: tuple[float, float] = (COLUMN, 3.2),
    *,
    columns: int = 1,
    legend_columns: int = 3,
    shared_legend: bool = True,
    **grid: Any,
) -> Figure:
    """Legends go under the axes, where they can cover no data whatever the config."""
    with mpl.rc_context(STYLE):
        figure = Figure(figsize=size, layout="constrained")
        cells = figure.subplots(-(-len(panels) // columns), columns, squeeze=False, **grid)
        for spare in cells.flat[len(panels) :]:
            spare.set_visible(False)
        for axes, panel in zip(cells.flat, panels, strict=False):
            draw_panel(axes, panel, data[data["panel"] == panel.name])
            if not shared_legend and _entries(axes):
                axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=legend_columns)
            if grid.get("sharex"):
                axes.label_outer()
        if shared_legend and (entries := _entries(*cells.flat)):
            where: Any = "outside lower center"
            # Matplotlib fills columns first, but a legend of three or more is read row by row.
            stride = legend_columns if legend_columns > 2 else 1
            labels = [x for k in range(stride) for x in list(entries)[k::stride]]
            figure.legend([entries[x] for x in labels], labels, loc=where, ncols=legend_columns)
    return figure
