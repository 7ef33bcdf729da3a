"""Figure 9: the switch between the branches."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from minority_game.pipeline.analysis.statistics import over_seeds
from minority_game.plot.draw import ALPHA, PAGE, SIGMA, Panel, draw
from minority_game.plot.export import Plot
from minority_game.plot.series import join, measured, note, ratio, series
from minority_game.theory.oscillation_map import calm_threshold, volatility

_STARTS = {
    "uniform": "all start at q(0)",
    "prepared": "started oscillating",
    "solver": "all start at q(0), N = infinity",
}


_UNSTABLE = "calm state unstable below"


def _profile(runs: pd.DataFrame) -> list[pd.DataFrame]:
    """sigma against q0 at one alpha. The map's sigma is 0 in the calm state, and not drawn."""
    means, alpha = over_seeds(runs, ["q0"], ["sigma"]), float(ratio(runs).iloc[0])
    label = f"sigma at alpha = {alpha:.3g}, p = {runs['p'].iloc[0]:.0f}"
    parts = [measured(means, means["q0"], "sigma", label, shade=6, panel="profile")]
    if threshold := calm_threshold(alpha):
        q0 = np.geomspace(min(0.02, threshold / 4), 0.995 * threshold, 120)
        sigma = [volatility(alpha, value) for value in q0]
        parts.append(series("map of one variable", "solid", q0, sigma, panel="profile"))
        ends = means["sigma"].agg(["min", "max"])
        parts.append(series(_UNSTABLE, "dotted", threshold, ends, panel="profile"))
    return parts


def fig9_switch(
    switch: pd.DataFrame,
    deeper: pd.DataFrame,
    switch_map: pd.DataFrame,
    theory: pd.DataFrame,
    profile: pd.DataFrame | None = None,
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
    threshold = curve["calm_threshold"]
    parts.append(series(_UNSTABLE, "dotted", curve["alpha"], threshold))
    parts += [] if profile is None else _profile(profile)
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
    if (data["panel"] == "profile").any():
        panels.append(Panel("profile", "initial valuation $q(0)$", SIGMA, "xy"))
    widths = [1.5, 0.8, 1.2][: len(panels)]
    figure = draw(data, panels, (PAGE, 3.2), columns=len(panels), width_ratios=widths)
    for axes in figure.axes[:2]:
        axes.set_ylim(
            0, 1.1 * data.loc[(data["panel"] != "profile") & (data["style"] != "dotted"), "y"].max()
        )
    return figure
