"""Figure 7: the N = infinity solver beside simulations."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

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


def fig7_solver(dmft: pd.DataFrame, theory: pd.DataFrame) -> Plot:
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
    # Above alpha_c the solver forgets q0 in the end, and the largest |q0| is nearest to that.
    solved = dmft[(dmft["source"] == "solver") & (dmft["q0"] == max(dmft["q0"], key=abs))]
    shortfall = 100 * (solved["sigma_approx"] / solved["sigma"] - 1)
    curve, label = spanning(theory, dmft["alpha"]), "paper's approximation"
    parts += [
        series(label, "dashed", curve["alpha"], curve["sigma_approx"]),
        series(label, "dashed", solved["alpha"], shortfall, panel="residual"),
        series("_zero", "horizontal", np.nan, 0, shade=GREY, panel="residual"),
    ]
    return Plot(join([*parts, critical_alpha(theory), critical_alpha(theory, "residual")]), _draw)


def _draw(data: pd.DataFrame) -> Figure:
    panels = [Panel("main", ALPHA, SIGMA, "xy"), Panel("residual", ALPHA, "from solver (%)", "x")]
    return draw(data, panels, (COLUMN, 4.3), legend_columns=2, sharex=True, height_ratios=[2, 1])
