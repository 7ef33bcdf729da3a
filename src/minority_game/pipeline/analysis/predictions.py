"""This module gives the theory's value for each run, and the constants that claims share."""

from typing import Any

import pandas as pd

from minority_game import theory
from minority_game.measure.averages import fill_variant_defaults
from minority_game.parameters import PLAIN_GAME
from minority_game.pipeline.analysis.verdict import Evidence, Tolerance

# This is the `where` of a claim that the paper does not make.
NOT_IN_PAPER = "not in the paper"

# These are topics: the headings under which the claims are listed.
FAMILY = "The family of games"
STATIONARY = "The stationary state"
DYNAMICS = "The dynamics"

# These values of alpha lie well above and well below alpha_c. Closer to it, the game takes longer
# to relax than the runs last.
WELL_ABOVE = 0.5
WELL_BELOW = 0.2

# Runs need this many agents, and steps after the burn-in, to decide a claim at the paper's scale.
PAPER_SCALE: dict[str, Any] = {"agents": 2000, "window": 500}
# To decide a claim about the limit alpha -> 0, runs must reach this alpha, with at least this p.
SMALL_ALPHA = 0.001
MIN_P_AT_SMALL_ALPHA = 50

# This is the tolerance for comparing a finite market with the theory for N = infinity.
FINITE_SIZE = Tolerance(
    0.015, "about 1/sqrt(N) at the paper's N = 4000, the order of what the theory drops"
)
EXPONENT_TOLERANCE = Tolerance(0.05, "a tenth of the predicted power")
# A formula that is off by up to this fraction still gives the right picture, so it is approximate.
ROUGHLY = 0.25


def predicted(runs: pd.DataFrame, name: str) -> pd.Series:
    """Returns the attribute `name` of `theory.stationary` at each run's alpha = p / N."""
    values = getattr(theory.stationary(runs["p"] / runs["agents"]), name)
    return pd.Series(values, index=runs.index, dtype=float)


def select_paper_game(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns the runs of the paper's game, in which no variant is in force."""
    game_settings = fill_variant_defaults(runs)[list(PLAIN_GAME)]
    return runs[(game_settings == pd.Series(PLAIN_GAME)).all(axis=1)]


def require_small_alpha(runs: pd.DataFrame, evidence: Evidence) -> Evidence:
    """Returns the evidence, marked as insufficient unless the runs reach down to `SMALL_ALPHA`."""
    if evidence.lacking or runs["alpha"].min() <= SMALL_ALPHA:
        return evidence
    return evidence._replace(lacking=f"needs alpha <= {SMALL_ALPHA}")
