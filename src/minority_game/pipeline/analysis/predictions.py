"""The theory's value for each run of a table, and the yardsticks that several claims share."""

from typing import Any

import pandas as pd

from minority_game import theory
from minority_game.measure.averages import with_all_rules
from minority_game.parameters import PLAIN_GAME
from minority_game.pipeline.analysis.verdict import Evidence

BEYOND = "not in the paper"
FAMILY = "The family of games"
STATIONARY, DYNAMICS = "The stationary state", "The dynamics"
# Closer to alpha_c, relaxation outlasts the runs.
WELL_ABOVE = 0.5
WELL_BELOW = 0.2
PAPER_SCALE: dict[str, Any] = {"agents": 2000, "window": 500}
FINITE_SIZE = 0.015, "about 1/sqrt(N) at the paper's N = 4000, the order of what the theory drops"
EXPONENT = 0.05, "a tenth of the predicted power"
# A formula off by up to a quarter still gives the right picture.
ROUGHLY = 0.25
# What a claim on the limit alpha -> 0 needs.
SMALL_ALPHA, LEAST_P = 0.001, 50


def predicted(runs: pd.DataFrame, name: str) -> pd.Series:
    """An attribute of `theory.stationary`, at each run's p / N."""
    values = getattr(theory.stationary(runs["p"] / runs["agents"]), name)
    return pd.Series(values, index=runs.index, dtype=float)


def plain(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs of the paper's own game."""
    return runs[(with_all_rules(runs)[list(PLAIN_GAME)] == pd.Series(PLAIN_GAME)).all(axis=1)]


def at_small_alpha(runs: pd.DataFrame, found: Evidence) -> Evidence:
    if found.lacking or runs["alpha"].min() <= SMALL_ALPHA:
        return found
    return found._replace(lacking=f"needs alpha <= {SMALL_ALPHA}")
