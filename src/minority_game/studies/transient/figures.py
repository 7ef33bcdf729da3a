"""Figure 8: the first steps of the solver beside simulations."""

import pandas as pd
from matplotlib.figure import Figure

from minority_game.plot.draw import PAGE, Panel, draw
from minority_game.plot.export import Plot
from minority_game.plot.series import GREY, join, measured, q0_label, series


def fig8_transient(transient: pd.DataFrame) -> Plot:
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
    return Plot(join(parts), _draw)


def _draw(data: pd.DataFrame) -> Figure:
    cases = data.loc[data["style"] != "image", "panel"].unique()
    panels = []
    for case in cases:
        panels.append(Panel(case, "$t$", r"$\sigma(t)$", title=case))
        for source in ("solver", "simulation"):
            panels.append(Panel(f"{source}: {case}", "$t'$", "$t$", title=source))
    size = PAGE, 0.3 + 1.8 * len(cases)
    return draw(data, panels, size, columns=3, width_ratios=[1.5, 1, 1])
