"""Figure 10: the constants at alpha = 0."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from minority_game.pipeline.analysis.statistics import over_seeds
from minority_game.plot.draw import PAGE, Panel, draw
from minority_game.plot.export import Plot
from minority_game.plot.series import join, measured, note, q0_label, series
from minority_game.studies.limit.tables import small_alpha_quantities

_CONSTANTS = {
    "phi0": r"$\phi$",
    "Lambda": r"$\Lambda$",
    "sigma*sqrt(alpha)": r"$\sigma\sqrt{\alpha}$",
    "kappa": r"$(1 - \phi)/\alpha$",
    "sigma/sqrt(alpha)": r"$\sigma/\sqrt{\alpha}$",
    "c+d": "$c + d$",
}


def fig10_constants(limit_runs: pd.DataFrame, constants: pd.DataFrame) -> Plot:
    parts = []
    for shade, (q0, runs) in enumerate(limit_runs.groupby("q0")):
        for name, values in small_alpha_quantities(runs).items():
            rows = over_seeds(runs.assign(value=values), ["alpha"], ["value"])
            limit = constants[(constants["q0"] == q0) & (constants["constant"] == name)]
            look: dict[str, Any] = {"shade": shade, "panel": name}
            parts += [
                measured(rows, rows["alpha"] ** 0.5, "value", q0_label(q0), style="joined", **look),
                # A leading underscore keeps a series out of the legend.
                series(
                    f"_limit, {q0_label(q0)}", "points", 0, limit["value"], limit["error"], **look
                ),
            ]
    drawn = {part["panel"].iloc[0] for part in parts if len(part)}
    empty = [note("No q(0) on this branch", name) for name in _CONSTANTS if name not in drawn]
    return Plot(join([*parts, *empty]), _draw)


def _draw(data: pd.DataFrame) -> Figure:
    panels = [Panel(name, r"$\sqrt{\alpha}$", label) for name, label in _CONSTANTS.items()]
    return draw(data, panels, (PAGE, 4.2), columns=3, legend_columns=5)
