"""Draws the figure of a sweep that the user has defined in the config.

A sweep plays a game for each combination of some settings. A `Plot` holds a figure's points and the
function that draws them, and `PAGE` is the width of a page in inches.
"""

from functools import partial

import pandas as pd

from minority_game.plot.draw import PAGE, draw
from minority_game.plot.export import Plot
from minority_game.plot.series import join
from minority_game.plot.sweeps import MAX_LEGEND_SERIES, SweepSeries


def figure(table: pd.DataFrame) -> Plot:
    """Plots four observables against one setting, with a series for each value of the others.

    `table` has one row per run, with its settings and observables. `SweepSeries` picks a setting
    that varies for the x axis, by preference alpha, and has one of its `groups` for each series.

    The panels show the volatility sigma, the predictability of the total bid, the constant part c
    of the correlation of the agents' choices in time, and the share phi of agents who never switch.
    If no run has a phi, the oscillating part d of that correlation takes its place.

    A series is one curve or set of markers, as a table of points. Each panel has the means over
    seeds, the theory's curves, and crosses on the points whose runs may not have settled.
    """
    observables = ["sigma", "predictability", "c", "phi" if table["phi"].notna().any() else "d"]
    sweep = SweepSeries(table, observables)
    parts: list[pd.DataFrame] = []
    for build_series in (sweep.simulation_points, sweep.theory_curves, sweep.unsettled_crosses):
        for observable in observables:
            parts.extend(build_series(observable))
    longest_label = max(len(part["series"].iloc[0]) for part in parts if len(part))
    legend_columns = 4 if longest_label < 28 else 2
    # The figure grows by 0.15 inches for each row of the legend.
    size = PAGE, 4.8 + 0.15 * min(len(sweep.groups), MAX_LEGEND_SERIES) / legend_columns
    panels = [sweep.panel(observable) for observable in observables]
    draw_figure = partial(draw, panels=panels, size=size, columns=2, legend_columns=legend_columns)
    return Plot(join(parts), draw_figure)
