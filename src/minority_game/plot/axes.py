"""Helps to draw in axes that a user may have drawn in: picks colours and places the legend."""

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from minority_game.plot.draw import COLOURS

# Both lengths are fractions of the axes' size.
_LEGEND_MARGIN = 0.02
_MAX_INSIDE_LEGEND_HEIGHT = 0.45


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


def take_next_colour(ax: Axes) -> object:
    """Returns the next colour in the axes' colour cycle, and advances the cycle."""
    (line,) = ax.plot([], [])
    line.remove()
    return line.get_color()


def _sample_drawn_points(ax: Axes) -> np.ndarray:
    """Returns points along every line and error bar, in axes coordinates (0 to 1)."""
    paths = [line.get_transform().transform(line.get_xydata()) for line in ax.lines]
    for collection in ax.collections:
        if hasattr(collection, "get_segments"):  # Error bars are collections of segments.
            paths += map(ax.transData.transform, collection.get_segments())
    paths = [path for path in paths if len(path)]
    between_vertices = [np.linspace(path[:-1], path[1:], 20).reshape(-1, 2) for path in paths]
    pixels = np.concatenate([np.zeros((0, 2)), *paths, *between_vertices])
    return ax.transAxes.inverted().transform(pixels)


def add_legend(ax: Axes) -> None:
    """Adds a legend where it covers no data.

    If there is no such place, extends the y axis to make room. If the legend is too large for
    that, or the y limits are fixed, puts it outside the axes.
    """
    legend = ax.legend(loc="best")
    ax.figure.draw_without_rendering()  # type: ignore[union-attr]
    box = legend.get_window_extent().transformed(ax.transAxes.inverted())
    if not box.padded(_LEGEND_MARGIN).count_contains(_sample_drawn_points(ax)):
        return
    if box.height < _MAX_INSIDE_LEGEND_HEIGHT and box.width < 1 and ax.get_autoscaley_on():
        stretch = 1 / (1 - box.height - 4 * _LEGEND_MARGIN)
        _, new_top = (ax.transAxes + ax.transData.inverted()).transform((0, stretch))
        ax.set_ylim(top=new_top, auto=None)
        ax.legend(loc="upper right")
    else:
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
