"""Figures 9 and 10: the switch between the branches, and the constants at alpha = 0."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from minority_game.plots.draw import PAGE, Panel, draw
from minority_game.plots.paper import ALPHA
from minority_game.plots.series import join, measured, note, q0_label, series
from minority_game.tables.derived import small_alpha_quantities
from minority_game.tables.statistics import over_seeds

_STARTS = {
    "uniform": "all start at q(0)",
    "prepared": "started oscillating",
    "solver": "all start at q(0), N = infinity",
}
_CONSTANTS = {
    "phi0": r"$\phi$",
    "Lambda": r"$\Lambda$",
    "sigma*sqrt(alpha)": r"$\sigma\sqrt{\alpha}$",
    "kappa": r"$(1 - \phi)/\alpha$",
    "sigma/sqrt(alpha)": r"$\sigma/\sqrt{\alpha}$",
    "c+d": "$c + d$",
}


def switch_data(switch: pd.DataFrame, theory: pd.DataFrame) -> pd.DataFrame:
    config = switch.attrs["config"]["switch"]
    usual = switch[(switch["p"] == config["p"]) | (switch["start"] == "solver")]
    parts = []
    for shade, (start, label) in enumerate(_STARTS.items()):
        rows, style = usual[usual["start"] == start], "points" if start == "solver" else "joined"
        parts.append(measured(rows, rows["alpha"], "switch", label, style=style, shade=shade))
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
    return join(parts)


def draw_switch(data: pd.DataFrame) -> Figure:
    switch = "$q(0)$ at the switch"
    panels = [Panel("main", ALPHA, switch, "x"), Panel("size", "$p$", switch, "x", "finite size")]
    figure = draw(data, panels, (PAGE, 3.2), columns=2, sharey=True, width_ratios=[1.6, 1])
    figure.axes[0].set_ylim(bottom=0)
    return figure


def constants_data(limit_runs: pd.DataFrame, constants: pd.DataFrame) -> pd.DataFrame:
    parts = []
    for shade, (q0, runs) in enumerate(limit_runs.groupby("q0")):
        for name, values in small_alpha_quantities(runs).items():
            rows = over_seeds(runs.assign(value=values), ["alpha"], ["value"])
            limit = constants[(constants["q0"] == q0) & (constants["constant"] == name)]
            look: dict[str, Any] = {"shade": shade, "panel": name}
            parts += [
                measured(rows, rows["alpha"] ** 0.5, "value", q0_label(q0), style="joined", **look),
                # A leading underscore keeps a series out of the legend.
                series(
                    f"_limit, {q0_label(q0)}", "points", 0, limit["value"], limit["error"], **look
                ),
            ]
    drawn = {part["panel"].iloc[0] for part in parts if len(part)}
    return join(
        [*parts, *(note("No q(0) on this branch", n) for n in _CONSTANTS if n not in drawn)]
    )


def draw_constants(data: pd.DataFrame) -> Figure:
    panels = [Panel(name, r"$\sqrt{\alpha}$", label) for name, label in _CONSTANTS.items()]
    return draw(data, panels, (PAGE, 4.2), columns=3, legend_columns=5)
