"""This module gives the theory's value for each run, and the constants that claims share.

`runs` is a table with one row for each simulated game. In it, N `agents` react to p possible values
of the information, and alpha is p / N. The game has a phase transition at alpha_c. A claim is a
statement that the runs test, and its `Evidence` is the measurement that decides it.
"""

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
# The keys have no prefix `min_`, because users' copies of the study `lags` look them up.
PAPER_SCALE: dict[str, Any] = {"agents": 2000, "window": 500}
# To decide a claim about the limit alpha -> 0, runs must reach this alpha, with at least this p.
SMALL_ALPHA = 0.001
MIN_P_AT_SMALL_ALPHA = 50

# This is the tolerance for comparing a finite market with the theory for N = infinity.
FINITE_SIZE = Tolerance(
    value=0.015,
    reason="about 1/sqrt(N) at the paper's N = 4000, the order of what the theory drops",
)
EXPONENT_TOLERANCE = Tolerance(value=0.05, reason="a tenth of the predicted power")
# A formula that is off by up to this fraction still gives the right picture, so it is approximate.
ROUGHLY = 0.25


def predicted(runs: pd.DataFrame, name: str) -> pd.Series:
    """Returns the stationary theory's value of an observable at each run's alpha.

    That theory describes the paper's game at long times and N = infinity. `name` is an observable
    such as "phi", the share of agents who never switch strategy. The value is NaN where the theory
    gives none.
    """
    values = getattr(theory.stationary(runs["p"] / runs["agents"]), name)
    return pd.Series(values, index=runs.index, dtype=float)


def select_paper_game(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns the runs in which every variant has the value of Heimel and Coolen's paper.

    A variant is a setting that changes the game, such as `temperature`. `PLAIN_GAME` maps each to
    its value in the paper's batch game, and a missing column counts as having that value.
    """
    game_settings = fill_variant_defaults(runs)[list(PLAIN_GAME)]
    return runs[(game_settings == pd.Series(PLAIN_GAME)).all(axis=1)]


def require_small_alpha(runs: pd.DataFrame, evidence: Evidence) -> Evidence:
    """Returns the evidence, marked as insufficient unless the runs reach down to `SMALL_ALPHA`.

    The mark is the field `lacking`, which says why a claim cannot be decided. A reason that is
    already there is kept.
    """
    if evidence.lacking or runs["alpha"].min() <= SMALL_ALPHA:
        return evidence
    return evidence._replace(lacking=f"needs alpha <= {SMALL_ALPHA}")
