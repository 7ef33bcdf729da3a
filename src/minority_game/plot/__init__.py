"""Plots in one line. Each takes and returns Matplotlib axes, and changes no global style.

Without `ax`, a plot opens a new figure. The other modules here also draw the workflow's figures.
"""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from minority_game.errors import InputError
from minority_game.inputs.values import choice, integer, is_many
from minority_game.plot.axes import add_legend, given_or_new, next_colour
from minority_game.plot.draw import draw_matrix, draw_panel
from minority_game.plot.series import join

__all__ = ["attendance", "matrix", "sweep", "valuations"]

_MATRICES = {"correlation": "C", "response": "G", "volatility_matrix": r"\Xi"}
_MATRICES["noise_covariance"] = r"\Sigma"


def _recorded(result: Any, name: str) -> np.ndarray:
    if (values := getattr(result, name, None)) is None:
        raise InputError(f'this {type(result).__name__} has no {name}: play with record="{name}"')
    return np.asarray(values)


def sweep(
    table: pd.DataFrame,
    y: str = "sigma",
    *,
    x: str | None = None,
    label: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draws a sweep's means over seeds with their standard errors, and the theory where it holds.

    A cross marks a point whose runs are too short or too small to have settled in the theory's
    state, and so need not meet it.

    Args:
        table: what `minority_game.sweep` returns, also filtered, cut to fewer columns or joined
            with another table. If it no longer tells which game was played, there is no theory.
        y: "sigma", its square "sigma2", "predictability", "c", "phi", "d", "active", "mean_bid",
            or a column of your own.
        x: the setting to plot against, also "p" or "memory". By default it is alpha, or else one
            that varies.
        label: for the legend, in front of what tells the series apart.
        ax: the axes to draw in.

    Example:
        >>> table = mg.sweep(agents=100, alpha=[0.5, 1, 2], seed=range(3), steps=100)
        >>> [text.get_text() for text in mg.plot.sweep(table, y="c").get_legend().texts][:2]
        ['simulation', 'theory']
    """
    from minority_game.plot.sweeps import AXES, OBSERVED, UNSETTLED, Sweep

    if not isinstance(table, pd.DataFrame) or table.empty:
        raise InputError("table must have one row per run, as minority_game.sweep returns it")
    numbers = [name for name in table.select_dtypes("number") if table[name].notna().any()]
    known = [name for name in OBSERVED if name.removesuffix("2") in numbers]
    y = y if y in numbers and y not in (*AXES, "seed") else choice("y", y, known)
    found, ax = Sweep(table, [y], x and choice("x", x, list(AXES))), given_or_new(ax)
    title, earlier = ax.get_title(), sum(line.get_marker() != "None" for line in ax.lines)
    parts = [*found.points(y, label or ""), *found.theory(y, not earlier), *found.unsettled(y)]
    data, colours = join(parts), {earlier + k: next_colour(ax) for k in range(len(found.groups))}
    data["shade"] += earlier * (data["shade"] >= 0)
    if UNSETTLED in ax.get_legend_handles_labels()[1]:
        data["series"] = data["series"].replace(UNSETTLED, f"_{UNSETTLED}")
    draw_panel(ax, found.panel(y), data, colours)
    ax.set_title(title)
    add_legend(ax)
    return ax


def attendance(result: Any, *, rounds: int | None = None, ax: Axes | None = None) -> Axes:
    """Draws the buyers less the sellers, round by round.

    Args:
        result: what `Arena.play` returns, or a `Result` that has recorded "attendance".
        rounds: how many of the last rounds to show. By default it shows all.
        ax: the axes to draw in.

    Example:
        >>> run = mg.simulate(agents=101, memory=3, game="online", steps=20, record="attendance")
        >>> mg.plot.attendance(run).get_xlabel()
        'round'
    """
    values = (rows := _recorded(result, "attendance")).ravel()
    start = getattr(result, "start", 0) * rows[0].size
    first = 0 if rounds is None else max(0, len(values) - integer("rounds", rounds, 1, 2**62))
    ax = given_or_new(ax)
    ax.plot(start + np.arange(first, len(values)), values[first:], linewidth=0.8)
    ax.set(xlabel="round", ylabel="attendance (buyers less sellers)")
    return ax


def valuations(result: Any, *, agents: Any = 20, ax: Axes | None = None) -> Axes:
    """Draws some agents' valuations against time. Those of frozen agents run away from zero.

    Args:
        result: a `Result` that has recorded "valuations".
        agents: how many to show, or a list of their numbers.
        ax: the axes to draw in.

    Example:
        >>> run = mg.simulate(agents=100, alpha=1, steps=50, record="valuations")
        >>> len(mg.plot.valuations(run, agents=[0, 7]).lines)
        2
    """
    values = _recorded(result, "valuations")
    count = values.shape[1]
    if is_many(agents):
        shown = [integer("agents", agent, 0, count - 1) for agent in agents]
    else:
        shown = list(range(min(count, integer("agents", agents, 1, 2**62))))
    ax = given_or_new(ax)
    ax.plot(getattr(result, "start", 0) + np.arange(len(values)), values[:, shown], linewidth=0.8)
    ax.set(xlabel="step $t$", ylabel="valuation $q$")
    return ax


def matrix(result: Any, name: str = "correlation", *, ax: Axes | None = None) -> Axes:
    """Draws a function of two times as an image, with its colour bar.

    Args:
        result: a `Solution`, or a `Result` that has recorded this matrix.
        name: "correlation", "response", "volatility_matrix" or "noise_covariance".
        ax: the axes to draw in.

    Example:
        >>> run = mg.simulate(agents=100, alpha=1, steps=10, record="correlation")
        >>> mg.plot.matrix(run).images[0].get_array().shape
        (10, 10)
    """
    values = _recorded(result, name := choice("name", name, list(_MATRICES)))
    ax, first = given_or_new(ax), getattr(result, "start", 0) - 0.5
    image = draw_matrix(ax, values, f"${_MATRICES[name]}(t, t')$", float(np.abs(values).max()) or 1)
    span = first, first + len(values)
    image.set_extent((*span, *span))
    ax.set(xlabel="$t'$", ylabel="$t$", xlim=span, ylim=span)
    ax.locator_params(integer=True)
    return ax
