"""Figure 9: the switch between the branches."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from minority_game.plot.draw import ALPHA, PAGE, Panel, draw
from minority_game.plot.export import Plot
from minority_game.plot.series import join, measured, note, series

_STARTS = {
    "uniform": "all start at q(0)",
    "prepared": "started oscillating",
    "solver": "all start at q(0), N = infinity",
}


def fig9_switch(
    switch: pd.DataFrame, deeper: pd.DataFrame, switch_map: pd.DataFrame, theory: pd.DataFrame
) -> Plot:
    config = switch.attrs["config"]["switch"]
    usual = switch[(switch["p"] == config["p"]) | (switch["start"] == "solver")]
    parts = []
    for shade, (start, label) in enumerate(_STARTS.items()):
        rows, style = usual[usual["start"] == start], "points" if start == "solver" else "joined"
        parts.append(measured(rows, rows["alpha"], "switch", label, style=style, shade=shade))
    label = f"all start at q(0), p = {deeper['p'].iloc[0]:.0f}"
    parts.append(measured(deeper, deeper["alpha"], "switch", label, shade=5))
    curve = switch_map[switch_map["alpha"] >= 0.7 * deeper["alpha"].min()]
    parts.append(series("map of one variable", "solid", curve["alpha"], curve["switch"]))
    sizes = switch[switch["alpha"].isin(config["size_check"]["alpha"])]
    for shade, (alpha, rows) in enumerate(sizes[sizes["start"] == "uniform"].groupby("alpha"), 3):
        look = {"style": "joined", "shade": shade, "panel": "size"}
        parts.append(measured(rows, rows["p"], "switch", f"alpha = {alpha:.10g}", **look))
    for panel in ("main", "size"):
        parts.append(series("q_c", "horizontal", np.nan, theory["q_c"].iloc[0], panel=panel))
    if switch["switch"].isna().all():
        parts.append(note("No switch found: no run oscillates"))
    elif switch["switch"].isna().any():
        parts.append(note("Left out: markets that never oscillate"))
    return Plot(join(parts), _draw)


def _draw(data: pd.DataFrame) -> Figure:
    switch = "$q(0)$ at the switch"
    panels = [Panel("main", ALPHA, switch, "x"), Panel("size", "$p$", switch, "x", "finite size")]
    figure = draw(data, panels, (PAGE, 3.2), columns=2, sharey=True, width_ratios=[1.6, 1])
    figure.axes[0].set_ylim(bottom=0)
    return figure
