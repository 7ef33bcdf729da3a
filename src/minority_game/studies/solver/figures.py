"""Figure 7: the N = infinity solver beside simulations."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from minority_game.pipeline.analysis.predictions import plain, predicted
from minority_game.pipeline.analysis.statistics import over_seeds
from minority_game.plot.draw import ALPHA, COLUMN, SIGMA, Panel, draw
from minority_game.plot.export import Plot
from minority_game.plot.series import (
    GREY,
    critical_alpha,
    join,
    measured,
    q0_label,
    ratio,
    series,
    spanning,
)


def fig7_solver(dmft: pd.DataFrame, theory: pd.DataFrame, runs: pd.DataFrame | None = None) -> Plot:
    parts = []
    for shade, (q0, rows) in enumerate(dmft.groupby("q0")):
        solved, played = (rows[rows["source"] == source] for source in ("solver", "simulation"))
        label, exact = f"simulation, {q0_label(q0)}", solved["sigma"].to_numpy()
        residual = 100 * (played["sigma"].to_numpy() / exact - 1)
        error = 100 * np.hypot(played["sigma_error"].to_numpy(), solved["sigma_error"]) / exact
        parts += [
            measured(played, ratio(played), "sigma", label, shade=shade),
            measured(
                solved,
                solved["alpha"],
                "sigma",
                f"solver, {q0_label(q0)}",
                style="solid",
                shade=shade,
            ),
            series(label, "points", ratio(played), residual, error, shade=shade, panel="residual"),
        ]
    curve, label = spanning(theory, dmft["alpha"]), "stationary formula"
    parts.append(series(label, "dashed", curve["alpha"], curve["sigma_approx"]))
    if (
        runs is not None
    ):  # the formula is for the stationary state, which the solver has not reached
        long = plain(runs)
        long = long.assign(gap=100 * (predicted(long, "sigma_approx") / long["sigma"] - 1))
        by_seed = long.dropna(subset="gap").groupby(["alpha", "seed"], as_index=False)["gap"].mean()
        rows = over_seeds(by_seed, ["alpha"], ["gap"])
        look: dict[str, Any] = {"style": "joined", "shade": 2, "panel": "formula"}
        parts.append(measured(rows, rows["alpha"], "gap", "formula against long runs", **look))
    for panel in ("residual", "formula")[: 1 + (runs is not None)]:
        parts.append(series("_zero", "horizontal", np.nan, 0, shade=GREY, panel=panel))
        parts.append(critical_alpha(theory, panel))
    return Plot(join([*parts, critical_alpha(theory)]), _draw)


def _draw(data: pd.DataFrame) -> Figure:
    panels = [
        Panel("main", ALPHA, SIGMA, "xy"),
        Panel("residual", ALPHA, "game from\nsolver (%)", "x"),
    ]
    if (data["panel"] == "formula").any():
        panels.append(Panel("formula", ALPHA, "formula from\nlong runs (%)", "x"))
    heights = [2.2, 1, 1][: len(panels)]
    return draw(data, panels, (COLUMN, 5.0), legend_columns=2, sharex=True, height_ratios=heights)
