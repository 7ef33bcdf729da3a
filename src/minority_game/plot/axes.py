"""Shares a user's axes: their next colours, and a place for the legend."""

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from minority_game.plot.draw import COLOURS

_MARGIN = 0.02  # of the axes


def given_or_new(ax: Axes | None) -> Axes:
    """New axes get our colour-blind safe colours, unless the style names others."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(layout="constrained")[1]
        if mpl.rcParams["axes.prop_cycle"] == mpl.rcParamsDefault["axes.prop_cycle"]:
            ax.set_prop_cycle(color=COLOURS)
    return ax


def next_colour(ax: Axes) -> object:
    (line,) = ax.plot([], [])
    line.remove()
    return line.get_color()


def _ink(ax: Axes) -> np.ndarray:
    """Points along every line and error bar, as shares of the axes."""
    paths = [line.get_transform().transform(line.get_xydata()) for line in ax.lines]
    for bars in ax.collections:
        paths += map(ax.transData.transform, getattr(bars, "get_segments", list)())
    paths = [path for path in paths if len(path)]
    pieces = [np.linspace(path[:-1], path[1:], 20).reshape(-1, 2) for path in paths]
    return ax.transAxes.inverted().transform(np.concatenate([np.zeros((0, 2)), *paths, *pieces]))


def add_legend(ax: Axes) -> None:
    """In a free place. Without one, the y axis grows to make room, or else it goes outside."""
    legend = ax.legend(loc="best")
    ax.figure.draw_without_rendering()  # type: ignore[union-attr]
    box, ink = legend.get_window_extent().transformed(ax.transAxes.inverted()), _ink(ax)
    if not box.padded(_MARGIN).count_contains(ink):
        return
    if box.height < 0.45 and box.width < 1 and ax.get_autoscaley_on():
        top = 1 / (1 - box.height - 4 * _MARGIN)
        high = (ax.transAxes + ax.transData.inverted()).transform((0, top))[1]
        ax.set_ylim(top=high, auto=None)
        ax.legend(loc="upper right")
    else:
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
