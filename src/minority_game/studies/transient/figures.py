"""Draws figure 8, which compares the solver with simulations over the first steps.

The solver samples the dynamical mean-field theory, which is the game at N = infinity. alpha is
p / N, for N agents and p values of the information, and q0 is the agents' initial valuation.

A series is one curve or set of markers, as a table of points, and `shade` numbers its colour.
`measured` makes one from a named column, with error bars. `data` is all the series in one table.
"""

import pandas as pd
from matplotlib.figure import Figure

from minority_game.plot.draw import PAGE, Panel, draw
from minority_game.plot.export import Plot
from minority_game.plot.series import GREY, join, measured, q0_label, series


def fig8_transient(transient: pd.DataFrame) -> Plot:
    """Plots the volatility sigma(t) and the correlation C(t, t') for each alpha and q0.

    `transient` has one row for each `source` (solver or simulation), `alpha`, `q0`, `t` and
    `t_prime`. Its values are `sigma_t` with its error, and the `correlation` of the agents'
    choices.
    """
    parts = []
    for (alpha, q0), case_rows in transient.groupby(["alpha", "q0"]):
        case = f"alpha = {alpha:.10g}, {q0_label(q0)}"
        for source, style, shade in (("solver", "solid", GREY), ("simulation", "points", 0)):
            rows = case_rows[case_rows["source"] == source]
            equal_times = rows[rows["t"] == rows["t_prime"]]
            options = {"style": style, "shade": shade, "panel": case}
            parts.append(measured(equal_times, equal_times["t"], "sigma_t", source, **options))
            t_prime, t, correlation = rows["t_prime"], rows["t"], rows["correlation"]
            image_panel = f"{source}: {case}"
            parts.append(
                series("C", style="image", x=t_prime, y=t, panel=image_panel, value=correlation)
            )
    return Plot(join(parts), _draw_panels)


def _draw_panels(data: pd.DataFrame) -> Figure:
    """Draws a row for each alpha and q0: sigma(t), then C from the solver and from simulations."""
    cases = data.loc[data["style"] != "image", "panel"].unique()
    panels = []
    for case in cases:
        panels.append(Panel(case, x="$t$", y=r"$\sigma(t)$", title=case))
        for source in ("solver", "simulation"):
            panels.append(Panel(f"{source}: {case}", x="$t'$", y="$t$", title=source))
    size = PAGE, 0.3 + 1.8 * len(cases)
    return draw(data, panels, size, columns=3, width_ratios=[1.5, 1, 1])
