"""Plots the results of games and sweeps, each in one call.

Every function takes and returns Matplotlib axes, and changes no global style. Without `ax`, it
opens a new figure. The other modules of this package also draw the workflow's figures.

A game has N agents, whose information takes p = alpha N = 2^memory values. A step has p rounds. A
run is one game, and a sweep is a table with a row for each run. A `Result` is what `simulate`
returns, and a `Solution` solves the theory for infinite N. In the examples, `mg` is the package.
"""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from minority_game.errors import InputError
from minority_game.inputs.values import choice, integer, is_collection
from minority_game.plot.axes import add_legend, get_or_create_axes, take_next_colour
from minority_game.plot.draw import draw_matrix, draw_panel
from minority_game.plot.series import join

__all__ = ["attendance", "matrix", "sweep", "valuations"]

_MATRIX_SYMBOLS = {
    "correlation": "C",
    "response": "G",
    "volatility_matrix": r"\Xi",
    "noise_covariance": r"\Sigma",
}
_MAX_COUNT = 2**62  # This is in effect no limit on how many rounds or agents to show.


def _get_recorded_array(result: Any, name: str) -> np.ndarray:
    """Returns an array of a result, or raises an error that says how to record it."""
    values = getattr(result, name, None)
    if values is None:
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
    state, and so need not meet it. The observables are those of a `Result`: sigma is the spread
    of the total bid over sqrt(N), c is the mean square of an agent's time-averaged choice (+1 or
    -1), and d is the same for the part of that choice which alternates from step to step.

    Args:
        table: What `minority_game.sweep` returns, also filtered, cut to fewer columns or joined
            with another table. If it no longer tells which game was played, there is no theory.
        y: The volatility "sigma", its square "sigma2", "predictability", the persistent
            correlation "c", the oscillating correlation "d", the share of frozen agents "phi",
            the share who trade "active", "mean_bid", or a column of your own.
        x: The setting to plot against, also "p" or "memory". By default it is alpha, or else one
            that varies.
        label: A text for the legend, in front of the settings that tell the series apart.
        ax: The axes to draw in.

    Example:
        >>> table = mg.sweep(agents=100, alpha=[0.5, 1, 2], seed=range(3), steps=100)
        >>> [text.get_text() for text in mg.plot.sweep(table, y="c").get_legend().texts][:2]
        ['simulation', 'theory']
    """
    from minority_game.plot.sweeps import UNSETTLED_LABEL, X_AXIS_LABELS, Y_AXIS_LABELS, SweepSeries

    if not isinstance(table, pd.DataFrame) or table.empty:
        raise InputError("table must have one row per run, as minority_game.sweep returns it")
    numeric_columns = [name for name in table.select_dtypes("number") if table[name].notna().any()]
    if y not in numeric_columns or y in (*X_AXIS_LABELS, "seed"):
        # "sigma2" is computed from the column "sigma".
        observables = [name for name in Y_AXIS_LABELS if name.removesuffix("2") in numeric_columns]
        y = choice("y", y, options=observables)
    if x:
        x = choice("x", x, options=list(X_AXIS_LABELS))
    sweep_series = SweepSeries(table, [y], x)

    ax = get_or_create_axes(ax)
    earlier_series = sum(line.get_marker() != "None" for line in ax.lines)
    data = join(  # This is one table of all that is drawn, with a row for each point.
        [
            *sweep_series.simulation_points(y, label_prefix=label or ""),
            *sweep_series.theory_curves(y, is_first_sweep=not earlier_series),
            *sweep_series.unsettled_crosses(y),
        ]
    )
    # A series' `shade` is the index of its colour and marker shape, or negative for black and grey.
    # The indices go on from those of the series that are already in the axes.
    data["shade"] += earlier_series * (data["shade"] >= 0)
    colours = {
        earlier_series + index: take_next_colour(ax) for index in range(len(sweep_series.groups))
    }
    _, legend_labels = ax.get_legend_handles_labels()
    if UNSETTLED_LABEL in legend_labels:  # A leading underscore prevents a second entry.
        data["series"] = data["series"].replace(UNSETTLED_LABEL, f"_{UNSETTLED_LABEL}")
    user_title = ax.get_title()
    draw_panel(ax, sweep_series.panel(y), data, colours)
    ax.set_title(user_title)
    add_legend(ax)
    return ax


def attendance(result: Any, *, rounds: int | None = None, ax: Axes | None = None) -> Axes:
    """Draws the attendance, which is the buyers less the sellers, round by round.

    Args:
        result: What `Arena.play` returns, or a `Result` that has recorded "attendance".
        rounds: How many of the last rounds to show. By default it shows all.
        ax: The axes to draw in.

    Example:
        >>> run = mg.simulate(agents=101, memory=3, game="online", steps=20, record="attendance")
        >>> mg.plot.attendance(run).get_xlabel()
        'round'
    """
    recorded = _get_recorded_array(result, "attendance")
    # A `Result` counts its start in steps, and has a row of rounds for each step.
    start_round = getattr(result, "start", 0) * recorded[0].size
    values = recorded.ravel()
    skipped = 0
    if rounds is not None:
        skipped = max(0, len(values) - integer("rounds", rounds, low=1, high=_MAX_COUNT))
    ax = get_or_create_axes(ax)
    ax.plot(start_round + np.arange(skipped, len(values)), values[skipped:], linewidth=0.8)
    ax.set(xlabel="round", ylabel="attendance (buyers less sellers)")
    return ax


def valuations(result: Any, *, agents: Any = 20, ax: Axes | None = None) -> Axes:
    """Draws some agents' valuations against time. Those of frozen agents run away from zero.

    A valuation q is half the lead of an agent's first strategy over its best rival. An agent is
    frozen if it never switches strategy.

    Args:
        result: A `Result` that has recorded "valuations".
        agents: How many agents to show, or a list of their indices.
        ax: The axes to draw in.

    Example:
        >>> run = mg.simulate(agents=100, alpha=1, steps=50, record="valuations")
        >>> len(mg.plot.valuations(run, agents=[0, 7]).lines)
        2
    """
    values = _get_recorded_array(result, "valuations")
    agent_count = values.shape[1]
    if is_collection(agents):
        shown_agents = [integer("agents", agent, low=0, high=agent_count - 1) for agent in agents]
    else:
        wanted_count = integer("agents", agents, low=1, high=_MAX_COUNT)
        shown_agents = list(range(min(agent_count, wanted_count)))
    times = getattr(result, "start", 0) + np.arange(len(values))
    ax = get_or_create_axes(ax)
    ax.plot(times, values[:, shown_agents], linewidth=0.8)
    ax.set(xlabel="step $t$", ylabel="valuation $q$")
    return ax


def matrix(result: Any, name: str = "correlation", *, ax: Axes | None = None) -> Axes:
    """Draws a function of two times as an image, with its colour bar.

    Args:
        result: A `Solution`, or a `Result` that has recorded this matrix.
        name: The "correlation" of the agents' choices, their "response" to a small field, the
            covariance of the total bid ("volatility_matrix"), or that of the noise which one agent
            feels in the theory ("noise_covariance").
        ax: The axes to draw in.

    Example:
        >>> run = mg.simulate(agents=100, alpha=1, steps=10, record="correlation")
        >>> mg.plot.matrix(run).images[0].get_array().shape
        (10, 10)
    """
    name = choice("name", name, options=list(_MATRIX_SYMBOLS))
    values = _get_recorded_array(result, name)
    ax = get_or_create_axes(ax)
    colour_limit = float(np.abs(values).max()) or 1
    image = draw_matrix(ax, values, f"${_MATRIX_SYMBOLS[name]}(t, t')$", colour_limit)
    first_edge = getattr(result, "start", 0) - 0.5  # Each cell is centred on its time.
    time_range = first_edge, first_edge + len(values)
    image.set_extent((*time_range, *time_range))
    ax.set(xlabel="$t'$", ylabel="$t$", xlim=time_range, ylim=time_range)
    ax.locator_params(integer=True)
    return ax
