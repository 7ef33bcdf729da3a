"""Gives figures 1 to 6 their title and theory when the config sets another game than the paper's.

A variant is a setting that changes the game, such as `impact`, and `PLAIN_GAME` holds the paper's
values. A `sweep` is a table of simulations that all play the same game, at several alpha = p / N,
for N agents and p values of the information. alpha_c is the critical alpha. A series is one curve
or note of a figure, as a table of points.
"""

import numpy as np
import pandas as pd

from minority_game.parameters import PLAIN_GAME
from minority_game.plot.series import GREY, actual_alpha, curve_with_gaps, series, title_note
from minority_game.plot.sweeps import format_settings
from minority_game.theory.game_predictions import predict_alpha_c, predict_where_reliable

_CURVE_POINTS = 200


def variants_in_force(sweep: pd.DataFrame) -> list[str]:
    """Returns the names of the settings in which the sweep's game differs from the paper's."""
    run = sweep.iloc[0]
    return [name for name, default in PLAIN_GAME.items() if run.get(name, default) != default]


def game_note(sweep: pd.DataFrame) -> pd.DataFrame:
    """Returns the note for the title that names the sweep's variants."""
    return title_note(f"Game: {format_settings(variants_in_force(sweep), sweep.iloc[0])}")


def own_theory(sweep: pd.DataFrame, observable: str) -> list[pd.DataFrame]:
    """Returns the game's note, its theory of an observable against alpha, and its line at alpha_c.

    The curve is that of `mg.plot.sweep`, and a note replaces it if there is none. The observable
    "fickle" is (1 - phi) / alpha, where phi is the share of agents who never switch strategy.
    """
    settings, simulated_alpha = sweep.iloc[0].to_dict(), actual_alpha(sweep)
    alphas = np.geomspace(0.8 * simulated_alpha.min(), 1.25 * simulated_alpha.max(), _CURVE_POINTS)
    name = "phi" if observable == "fickle" else observable
    values = np.array([predict_where_reliable(name, settings | {"alpha": x}) for x in alphas])
    if observable == "fickle":
        values = (1 - values) / alphas

    parts = [game_note(sweep), *curve_with_gaps("theory", "solid", alphas, values)]
    if np.isnan(values).all():
        parts.append(title_note("No theory of this quantity here"))
    if not np.isnan(alpha_c := predict_alpha_c(settings)):
        parts.append(series("alpha_c", "vertical", alpha_c, np.nan, shade=GREY))
    return parts
