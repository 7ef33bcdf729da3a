"""A sweep's observables against one of its parameters, with a series for each of the others."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.parameters import GAME_RULES
from minority_game.pipeline.analysis.gather import seed_means
from minority_game.plot.draw import ALPHA, PAGE, SIGMA, Panel, draw
from minority_game.plot.export import Plot
from minority_game.plot.series import join, measured, ratio, series

# In the order in which they are preferred as the x axis.
_AXES = {
    "alpha": ALPHA,
    "agents": "agents $N$",
    "q0": "initial valuation $q(0)$",
    "temperature": "temperature $T$",
    "strategies": "strategies $S$",
    "steps": "steps",
    "burn_in": "burn-in",
}
_SHORT = {"agents": "N", "q0": "q(0)", "temperature": "T", "strategies": "S"}
_PANELS = {
    "sigma": SIGMA,
    "predictability": "predictability $H$",
    "c": "persistent correlation $c$",
    "phi": r"frozen share $\phi$",
}
_LONGEST_LEGEND = 42  # beyond this, colours and shapes repeat


def _theory(means: pd.DataFrame, x: str) -> Iterator[pd.DataFrame]:
    """It holds above alpha_c, for two strategies, random information and the linear payoff."""
    rows = means.query("strategies == 2 and information == 'random' and payoff == 'linear'")
    rows = rows.query("game == 'online' or temperature == 0")
    for _, own in rows.groupby(["game"] if x == "alpha" else ["game", "alpha"]):
        game, low, high = own["game"].iloc[0], own["alpha"].min(), own["alpha"].max()
        if high <= theory.alpha_c():
            continue
        if x == "alpha":
            at = alpha = np.geomspace(max(0.9 * low, 1.000001 * theory.alpha_c()), 1.1 * high, 100)
        else:
            at = np.unique(own[x])
            alpha = np.full(len(at), high)
        state, batch = theory.stationary(alpha), game == "batch"
        label = "theory" if batch else "theory, on-line"
        label += "" if x == "alpha" else f", alpha = {high:.10g}"
        for name in _PANELS:
            formula = ("sigma_approx" if batch else "sigma_online") if name == "sigma" else name
            style = "solid" if batch else "dashed"
            yield series(label, style, at, getattr(state, formula), panel=name)


def _label(keys: list[str], first: pd.Series) -> str:
    words = (
        first[key] if isinstance(first[key], str) else f"{_SHORT.get(key, key)} = {first[key]:.10g}"
        for key in keys
    )
    return ", ".join(words) or "simulation"


def figure(table: pd.DataFrame) -> Plot:
    (axes,) = table.attrs["config"]["sweeps"].values()
    varied = [key for key in dict.fromkeys([*_AXES, *GAME_RULES]) if len(axes.get(key, ())) > 1]
    x = next((key for key in varied if key in _AXES), "alpha")
    others, means = [key for key in varied if key != x], seed_means(table).sort_values(x)
    groups = [rows for _, rows in means.groupby(others)] if others else [means]
    parts = []
    for shade, rows in enumerate(groups):
        label = "_" * (shade >= _LONGEST_LEGEND) + _label(others, rows.iloc[0])
        at = ratio(rows) if x == "alpha" else rows[x]
        look = {"style": "joined", "shade": shade}
        parts += [measured(rows, at, name, label, panel=name, **look) for name in _PANELS]
    log = "x" if means[x].max() >= 10 * means[x].min() > 0 else ""
    wide = "y" if means["sigma"].max() >= 5 * means["sigma"].min() > 0 else ""
    panels = [
        Panel(name, _AXES[x], label, log + wide * (name == "sigma"))
        for name, label in _PANELS.items()
    ]
    columns = 4 if len(others) < 3 else 2
    size = PAGE, 4.8 + 0.15 * min(len(groups), _LONGEST_LEGEND) / columns
    drawing = partial(draw, panels=panels, size=size, columns=2, legend_columns=columns)
    return Plot(join([*parts, *_theory(means, x)]), drawing)
