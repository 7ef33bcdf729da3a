"""Figure 14: each game on its theory, and the fat tails of the grand canonical game."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.special import erfc

from minority_game.pipeline.analysis.gather import seed_means
from minority_game.plot.draw import ALPHA, PAGE, Panel, draw
from minority_game.plot.export import Plot
from minority_game.plot.series import GREY, join, measured, ratio, series
from minority_game.plot.sweeps import label_of
from minority_game.studies.family.experiment import EDGES, LAGS
from minority_game.studies.family.plan import GAMES, SOLVED_ONLY
from minority_game.theory.game_predictions import prediction

_SHOWN = {"c": "c", "phi": "phi", "sigma": "sigma", "predictability": "H"}
_PANELS = [name for name in GAMES if name != "mix"]


def _game(setting: str, runs: pd.DataFrame, solved: pd.DataFrame) -> Iterator[pd.DataFrame]:
    means = seed_means(runs)
    alpha = np.geomspace(0.85 * means["alpha"].min(), 1.2 * means["alpha"].max(), 80)
    for shade, (name, label) in enumerate(_SHOWN.items()):
        look: dict[str, Any] = {"shade": shade, "panel": setting}
        if setting not in SOLVED_ONLY:
            values = [prediction(name, {"alpha": value, **GAMES[setting]}) for value in alpha]
            yield series(f"_theory of {name}", "solid", alpha, values, **look)
        elif name in solved:
            yield series(f"_solver's {name}", "dashed", solved["alpha"], solved[name], **look)
        else:
            continue
        yield measured(means, ratio(means), name, label, **look)


def _over_markets(column: pd.Series, x: Any, label: str, **look: Any) -> pd.DataFrame:
    values = pd.DataFrame(column.tolist())
    return series(label, "joined", x, values.mean(), values.sem(), **look)


def fig14_family(runs: pd.DataFrame, solutions: pd.DataFrame, tails: pd.DataFrame) -> Plot:
    parts: list[pd.DataFrame] = []
    runs = runs[runs["game"] == "batch"]
    for setting in _PANELS:
        own, solved = (rows[rows["setting"] == setting] for rows in (runs, solutions))
        parts += _game(setting, own, solved)
    played, x = "grand canonical game, on-line", np.linspace(0, 4.5, 40)
    law = _over_markets(tails["beyond"], EDGES, played, shade=4, panel="tails")
    parts.append(law[law["y"] > 0])
    parts.append(series("normal law", "dotted", x, erfc(x / 2**0.5), panel="tails"))
    parts.append(_over_markets(tails["clustering"], LAGS, played, shade=4, panel="clustering"))
    parts.append(series("_zero", "horizontal", np.nan, 0, shade=GREY, panel="clustering"))
    return Plot(join(parts), _draw)


def _title(setting: str) -> str:
    numbers = [key for key in GAMES[setting] if key != "model"]
    words = filter(None, [setting.replace("_", " "), label_of(numbers, GAMES[setting])])
    return ", ".join(words) + " (solver)" * (setting in SOLVED_ONLY)


def _draw(data: pd.DataFrame) -> Figure:
    panels = [Panel(name, ALPHA, "observable", "x", _title(name)) for name in _PANELS]
    size = "size of $A$, in standard deviations"
    panels.append(Panel("tails", size, "share of larger rounds", "y", "fat tails"))
    panels.append(
        Panel(
            "clustering", "lag in rounds", "autocorrelation of $|A|$", "x", "clustered volatility"
        )
    )
    return draw(data, panels, (PAGE, 6.6), columns=3, legend_columns=6)
