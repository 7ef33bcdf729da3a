"""Figure 11: the volatility of the other games."""

import pandas as pd
from matplotlib.figure import Figure

from minority_game.plots.draw import PAGE, Panel, draw
from minority_game.plots.paper import ALPHA, SIGMA
from minority_game.plots.series import critical_alpha, join, measured, ratio, series, spanning

_TITLES = {
    "game": "(a) batch and on-line",
    "information": "(b) on-line: random information and real history",
    "strategies": "(c) batch: number of strategies",
    "temperature": "(d) on-line: temperature",
}


def games_data(games: pd.DataFrame, theory: pd.DataFrame) -> pd.DataFrame:
    random, history = (games[games["information"] == kind] for kind in ("random", "history"))
    cold = random[random["temperature"] == 0]
    online = cold[cold["game"] == "online"]
    by_panel = {
        "game": list(cold[cold["strategies"] == 2].groupby("game")),
        "information": [
            ("random", online),
            *((f"history, N = {n}", rows) for n, rows in history.groupby("agents")),
        ],
        "strategies": [
            (f"S = {count}", rows)
            for count, rows in cold[cold["game"] == "batch"].groupby("strategies")
        ],
        "temperature": [
            (f"T = {t:.10g}", rows)
            for t, rows in random[random["game"] == "online"].groupby("temperature")
        ],
    }
    parts = []
    for panel, groups in by_panel.items():
        for shade, (label, rows) in enumerate(groups):
            style = "points" if label.startswith("history") else "joined"
            look = {"style": style, "shade": shade, "panel": panel}
            parts.append(measured(rows, ratio(rows), "sigma", label, **look))
        parts.append(critical_alpha(theory, panel))
    curve = spanning(theory, ratio(online))
    sigma = curve["sigma_online"]
    return join([*parts, series("on-line theory", "dashed", curve["alpha"], sigma, panel="game")])


def draw_games(data: pd.DataFrame) -> Figure:
    panels = [Panel(name, ALPHA, SIGMA, "xy", title) for name, title in _TITLES.items()]
    return draw(data, panels, (PAGE, 6), columns=2, shared_legend=False)
