"""Draws figure 13, on the calm state: the state of low volatility that a large q0 leads to.

alpha is p / N, for N agents and p values of the information, and q0 is the agents' initial
valuation. sigma is the volatility, c the persistent correlation of the agents' choices, and phi the
share of frozen agents, who never switch. kappa is (1 - phi) / alpha. The "small game" is the game
of the p fickle (not frozen) agents alone. The "full game" has all N.

A series is one curve or set of markers, as a table of points, and `shade` numbers its colour.
`series(label, style, x, y)` makes one, and `measured(rows, x, column, label)` makes one with error
bars. A label that starts with an underscore stays out of the legend. `over_seeds` averages the
`values` over the runs with equal `keys`, and adds their errors.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.statistics import over_seeds
from minority_game.plot.draw import PAGE, Q0_AXIS_LABEL, Panel, draw
from minority_game.plot.export import Plot
from minority_game.plot.series import GREY, join, measured, series
from minority_game.theory.calm_state import scaled_variance

_SCALED_VARIANCE_LABEL = r"$\sigma^2/\alpha$"
_PANELS = [
    Panel("c", Q0_AXIS_LABEL, "persistent correlation $c$", log="x", title="(a) the full game"),
    Panel(
        "kappa", Q0_AXIS_LABEL, r"$\kappa = (1 - \phi)/\alpha$", log="x", title="(b) the full game"
    ),
    Panel("law", r"$\ln(1/\alpha)$", _SCALED_VARIANCE_LABEL, title="(c) volatility"),
    Panel("size", "$p$", _SCALED_VARIANCE_LABEL, log="x", title="(d) size of the small game"),
]


def _approach_to_calm_state(runs: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Yields the series of panels (a) and (b): c and kappa against q0, and their limits.

    `runs` has one row per run of the full game. The limits are those of infinite q0.
    """
    means = over_seeds(runs, keys=["alpha", "q0"], values=["c", "kappa"])
    for shade, (alpha, rows) in enumerate(means.groupby("alpha")):
        label = f"alpha = {alpha:.10g}"
        for name in ("c", "kappa"):
            yield measured(rows, rows["q0"], name, label, style="joined", shade=shade, panel=name)
        q0_range = rows["q0"].agg(["min", "max"])
        limit = theory.calm([alpha]).c
        yield series(f"_limit, {label}", "dashed", q0_range, limit, shade=shade, panel="c")
    yield series("limit of large q(0)", "horizontal", x=np.nan, y=1, panel="kappa")


def _variance_against_p(small_game: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Yields the series of panel (d): sigma^2 / alpha and its law, at each alpha with several p.

    `small_game` holds the mean over seeds of sigma^2 / alpha, as `scaled_variance`, for each alpha
    and p. The law is the theory's estimate of it, the function of the same name.
    """
    size_scans = [(alpha, rows) for alpha, rows in small_game.groupby("alpha") if len(rows) > 1]
    # Panel (c) has the shades 3 and 4, and shares the legend.
    for shade, (alpha, rows) in enumerate(size_scans, start=5):
        label = f"small game, alpha = {alpha:.10g}"
        yield measured(
            rows, rows["p"], "scaled_variance", label, style="joined", shade=shade, panel="size"
        )
        p_range = rows["p"].agg(["min", "max"])
        yield series(f"_law, {label}", "solid", p_range, scaled_variance(alpha), panel="size")


def _variance_series(volatility: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Yields the series of panels (c) and (d): sigma^2 / alpha against ln(1 / alpha), and p.

    `volatility` has one row per run. Its `source` is "small" or "full", and `scaled_variance` is
    sigma^2 / alpha. The theory's estimate of that is (2 + L) / 6, with L = ln(1 / (pi alpha)),
    whereas the paper has the constant 1/2. Panel (c) shows the small game only at the config's p.
    """
    main_p = volatility.attrs["config"]["calm"]["small"]["p"]
    means = over_seeds(volatility, keys=["source", "alpha", "p"], values=["scaled_variance"])
    small_game = means[means["source"] == "small"]
    for shade, label, rows in (
        (3, "small game", small_game[small_game["p"] == main_p]),
        (4, "full game", means[means["source"] == "full"]),
    ):
        x = -np.log(rows["alpha"])
        yield measured(rows, x, "scaled_variance", label, shade=shade, panel="law")
    alpha_range = np.array([small_game["alpha"].min(), small_game["alpha"].max()])
    x_range = -np.log(alpha_range)
    yield series("(2 + L) / 6", "solid", x_range, scaled_variance(alpha_range), panel="law")
    yield from _variance_against_p(small_game)
    yield series("the paper's law", "dotted", x=x_range, y=0.5, shade=GREY, panel="law")


def fig13_calm(runs: pd.DataFrame, volatility: pd.DataFrame) -> Plot:
    """Plots how the game approaches the calm state as q0 grows, and that state's volatility.

    Args:
        runs: One row per run of the full game from a large q0.
        volatility: One row per run of the small or the full game, with its sigma^2 / alpha.
    """
    data = join([*_approach_to_calm_state(runs), *_variance_series(volatility)])
    return Plot(data, partial(draw, panels=_PANELS, size=(PAGE, 5.0), columns=2, legend_columns=4))
