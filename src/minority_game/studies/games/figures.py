"""Figure 11: the volatility of the other games."""

import pandas as pd
from matplotlib.figure import Figure

from minority_game.pipeline.analysis.statistics import over_seeds
from minority_game.plot.draw import ALPHA, PAGE, SIGMA, Panel, draw
from minority_game.plot.export import Plot
from minority_game.plot.series import (
    BLACK,
    critical_alpha,
    join,
    measured,
    ratio,
    series,
    spanning,
)

_TITLES = {
    "game": "(a) batch and on-line",
    "information": "(b) on-line: real history",
    "strategies": "(c) batch: number of strategies",
    "temperature": "(d) on-line: temperature",
}


def _original_game(sign_runs: pd.DataFrame, theory: pd.DataFrame) -> list[pd.DataFrame]:
    """In the axes of Savit, Manuca and Riolo. Their sigma^2 / N is our sigma^2."""
    squares = sign_runs.assign(square=sign_runs["sigma"] ** 2)
    means = over_seeds(squares, ["agents", "p"], ["square"])
    return [
        *(
            measured(rows, ratio(rows), "square", f"N = {agents}", shade=shade, panel="sign")
            for shade, (agents, rows) in enumerate(means.groupby("agents"), 1)
        ),
        series("random trading", "horizontal", float("nan"), 1, shade=BLACK, panel="sign"),
        critical_alpha(theory, "sign"),
    ]


def fig11_games(games: pd.DataFrame, sign_runs: pd.DataFrame, theory: pd.DataFrame) -> Plot:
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
    parts.append(series("on-line theory", "dashed", curve["alpha"], sigma, panel="game"))
    return Plot(join([*parts, *_original_game(sign_runs, theory)]), _draw)


def _draw(data: pd.DataFrame) -> Figure:
    panels = [Panel(name, ALPHA, SIGMA, "xy", title) for name, title in _TITLES.items()]
    variance = "variance of the attendance / $N$"
    panels.append(Panel("sign", "$2^M/N$", variance, "xy", "(e) history and sign payoff"))
    return draw(data, panels, (PAGE, 5.8), columns=3, legend_columns=2, shared_legend=False)
