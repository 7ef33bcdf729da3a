"""Figures 7 and 8: the N = infinity solver beside simulations."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from minority_game.plots.draw import COLUMN, PAGE, Panel, draw
from minority_game.plots.paper import ALPHA, SIGMA
from minority_game.plots.series import (
    GREY,
    critical_alpha,
    join,
    measured,
    q0_label,
    ratio,
    series,
    spanning,
)


def solver_data(dmft: pd.DataFrame, theory: pd.DataFrame) -> pd.DataFrame:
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
    return join([*parts, critical_alpha(theory), critical_alpha(theory, "residual")])


def draw_solver(data: pd.DataFrame) -> Figure:
    panels = [Panel("main", ALPHA, SIGMA, "xy"), Panel("residual", ALPHA, "from solver (%)", "x")]
    return draw(data, panels, (COLUMN, 4.3), legend_columns=2, sharex=True, height_ratios=[2, 1])


def transient_data(transient: pd.DataFrame) -> pd.DataFrame:
    parts = []
    for (alpha, q0), both in transient.groupby(["alpha", "q0"]):
        case = f"alpha = {alpha:.10g}, {q0_label(q0)}"
        for source, style, shade in (("solver", "solid", GREY), ("simulation", "points", 0)):
            rows = both[both["source"] == source]
            now = rows[rows["t"] == rows["t_prime"]]
            where, values = f"{source}: {case}", rows["correlation"]
            parts += [
                measured(now, now["t"], "sigma_t", source, style=style, shade=shade, panel=case),
                series("C", "image", rows["t_prime"], rows["t"], panel=where, value=values),
            ]
    return join(parts)


def draw_transient(data: pd.DataFrame) -> Figure:
    cases = data.loc[data["style"] != "image", "panel"].unique()
    panels = []
    for case in cases:
        panels.append(Panel(case, "$t$", r"$\sigma(t)$", title=case))
        for source in ("solver", "simulation"):
            panels.append(Panel(f"{source}: {case}", "$t'$", "$t$", title=source))
    size = PAGE, 0.3 + 1.8 * len(cases)
    return draw(data, panels, size, columns=3, width_ratios=[1.5, 1, 1])
