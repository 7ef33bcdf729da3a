"""Figure 11: the volatility of the other games."""

from collections.abc import Iterator
from typing import Any

import numpy as np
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
from minority_game.studies.games.mixed import groups_of
from minority_game.theory.ergodic_state import alpha_c, stationary
from minority_game.theory.mixed_markets import mixed as mixed_state

_TITLES = {
    "game": "(a) batch and on-line",
    "information": "(b) on-line: real history",
    "strategies": "(c) number of strategies",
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


def _more_strategies(runs: pd.DataFrame, two: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """On-line, since the theory's sigma is that game's. Each S keeps its colour."""
    means = pd.concat([two, over_seeds(runs, ["strategies", "agents", "p"], ["sigma"])])
    for shade, (count, rows) in enumerate(means.groupby("strategies")):
        look: dict[str, Any] = {"shade": shade, "panel": "strategies"}
        rows = rows[ratio(rows) > alpha_c(strategies=count)]
        yield measured(rows, ratio(rows), "sigma", f"on-line, S = {count}", style="filled", **look)
        ends = 1.0001 * alpha_c(strategies=count), 1.25 * ratio(means).max()
        alpha = np.geomspace(ends[0], max(ends), 40)
        sigma = stationary(alpha, strategies=count).sigma_online
        label = "_" * bool(shade) + f"on-line theory{f', S = {count}' * bool(shade)}"
        yield series(label, "dashed", alpha, sigma, **look)


def _gains(runs: pd.DataFrame) -> Iterator[pd.DataFrame]:
    means, memory = over_seeds(runs, ["group", "agents"], ["gain"]), int(runs["memory"].iloc[0])
    agents = 5 * np.unique(
        np.linspace(0.16 * runs["agents"].min(), 0.21 * runs["agents"].max(), 16).round().clip(1)
    )
    gains = pd.DataFrame([mixed_state(groups_of(n, memory)).groups["gain"] for n in agents])
    for shade, name in enumerate(gains):
        rows, look = means[means["group"] == name], dict[str, Any](shade=shade, panel="mixed")
        yield measured(rows, rows["agents"], "gain", name, **look)
        yield series(
            "_" * bool(shade) + "theory" + f", {name}" * bool(shade),
            "dashed",
            agents,
            gains[name],
            **look,
        )


def fig11_games(
    games: pd.DataFrame,
    sign_runs: pd.DataFrame,
    theory: pd.DataFrame,
    strategies: pd.DataFrame | None = None,
    mixed: pd.DataFrame | None = None,
) -> Plot:
    """The rule files of earlier releases lack the last two."""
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
            (f"batch, S = {count}", rows)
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
    if strategies is not None and mixed is not None:
        parts += [*_more_strategies(strategies, online), *_gains(mixed)]
    return Plot(join([*parts, *_original_game(sign_runs, theory)]), _draw)


def _draw(data: pd.DataFrame) -> Figure:
    panels = [Panel(name, ALPHA, SIGMA, "xy", title) for name, title in _TITLES.items()]
    variance = "variance of the attendance / $N$"
    panels.append(Panel("sign", "$2^M/N$", variance, "xy", "(e) history and sign payoff"))
    if (data["panel"] == "mixed").any():
        gain = "an agent's gain in a round"
        panels.append(Panel("mixed", "agents $N$ in all", gain, title="(f) a mixed market"))
    return draw(data, panels, (PAGE, 6.2), columns=3, legend_columns=2, shared_legend=False)
