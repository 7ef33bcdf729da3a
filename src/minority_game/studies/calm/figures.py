"""Figure 13: the approach to the calm state, and its volatility."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.statistics import over_seeds
from minority_game.plot.draw import PAGE, Panel, draw
from minority_game.plot.export import Plot
from minority_game.plot.series import GREY, join, measured, series
from minority_game.theory.calm_state import scaled_variance

_START, _SCALED = "initial valuation $q(0)$", r"$\sigma^2/\alpha$"
_PANELS = [
    Panel("c", _START, "persistent correlation $c$", "x", "(a) the full game"),
    Panel("kappa", _START, r"$\kappa = (1 - \phi)/\alpha$", "x", "(b) the full game"),
    Panel("law", r"$\ln(1/\alpha)$", _SCALED, title="(c) volatility"),
    Panel("size", "$p$", _SCALED, "x", "(d) size of the small game"),
]


def fig13_calm(runs: pd.DataFrame, volatility: pd.DataFrame) -> Plot:
    parts, means = [], over_seeds(runs, ["alpha", "q0"], ["c", "kappa"])
    for shade, (alpha, rows) in enumerate(means.groupby("alpha")):
        look: dict[str, Any] = {"style": "joined", "shade": shade}
        label, ends = f"alpha = {alpha:.10g}", rows["q0"].agg(["min", "max"])
        parts += [measured(rows, rows["q0"], y, label, panel=y, **look) for y in ("c", "kappa")]
        limit = theory.calm([alpha]).c
        parts.append(series(f"_limit, {label}", "dashed", ends, limit, shade=shade, panel="c"))
    parts.append(series("limit of large q(0)", "horizontal", np.nan, 1, panel="kappa"))

    p, name = volatility.attrs["config"]["calm"]["small"]["p"], "scaled_variance"
    means = over_seeds(volatility, ["source", "alpha", "p"], [name])
    small, full = (means[means["source"] == source] for source in ("small", "full"))
    for shade, (label, rows) in enumerate(
        [("small game", small[small["p"] == p]), ("full game", full)], 3
    ):
        parts.append(measured(rows, -np.log(rows["alpha"]), name, label, shade=shade, panel="law"))
    alpha = np.array([small["alpha"].min(), small["alpha"].max()])
    parts.append(
        series("(2 + L) / 6", "solid", -np.log(alpha), scaled_variance(alpha), panel="law")
    )
    paper = series("the paper's law", "dotted", -np.log(alpha), 0.5, shade=GREY, panel="law")
    checked = (pair for pair in small.groupby("alpha") if len(pair[1]) > 1)
    for shade, (value, rows) in enumerate(checked, 5):
        label, look = f"small game, alpha = {value:.10g}", {"style": "joined", "shade": shade}
        parts.append(measured(rows, rows["p"], name, label, panel="size", **look))
        law = scaled_variance(value)
        parts.append(
            series(f"_law, {label}", "solid", rows["p"].agg(["min", "max"]), law, panel="size")
        )
    size = PAGE, 5.0
    return Plot(
        join([*parts, paper]), partial(draw, panels=_PANELS, size=size, columns=2, legend_columns=4)
    )
