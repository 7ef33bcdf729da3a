"""Figure 12: the predictability, and how it gives alpha_c."""

from functools import partial

import numpy as np
import pandas as pd

from minority_game.pipeline.analysis.gather import seed_means
from minority_game.plot.draw import ALPHA, PAGE, Panel, draw
from minority_game.plot.export import Plot
from minority_game.plot.series import (
    critical_alpha,
    join,
    measured,
    note,
    ratio,
    series,
    spanning,
)
from minority_game.studies.critical.tables import curve as fitted_curve
from minority_game.studies.critical.tables import fitted_runs


def fig12_predictability(
    predictability: pd.DataFrame, alpha_c: pd.DataFrame, theory: pd.DataFrame
) -> Plot:
    means, fitted = seed_means(predictability), seed_means(fitted_runs(predictability))
    curve, root = spanning(theory, ratio(means)), fitted["predictability"] ** 0.5
    near = theory[theory["alpha"].between(0.9 * theory["alpha_c"], 1.06 * ratio(fitted).max())]
    error = fitted["predictability_error"] / (2 * root)
    parts = [
        measured(means, ratio(means), "predictability", "simulation", shade=0),
        series("theory", "solid", curve["alpha"], curve["predictability"]),
        series("simulation", "points", ratio(fitted), root, error, shade=0, panel="root"),
        series("theory", "solid", near["alpha"], near["predictability"] ** 0.5, panel="root"),
    ]
    if np.isfinite(zero := alpha_c["value"].iloc[0]):
        x = np.linspace(zero, ratio(fitted).max(), 30)
        y = fitted_curve(x, zero, alpha_c["height"].iloc[0])
        parts.append(series("fitted curve", "dashed", x, y, shade=1, panel="root"))
    else:
        parts.append(note("No curve fits these points", "root"))
    data = join([*parts, critical_alpha(theory), critical_alpha(theory, "root")])
    panels = [Panel("main", ALPHA, "predictability $H$", "x"), Panel("root", ALPHA, r"$\sqrt{H}$")]
    return Plot(data, partial(draw, panels=panels, size=(PAGE, 2.8), columns=2, legend_columns=4))
