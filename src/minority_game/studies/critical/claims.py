"""Claims about the critical point."""

import math

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.statistics import mean_and_error
from minority_game.pipeline.analysis.verdict import Claim, evidence, judged, worst_deviation
from minority_game.pipeline.analysis.yardsticks import (
    FINITE_SIZE,
    PAPER_SCALE,
    ROUGHLY,
    STATIONARY,
    WELL_ABOVE,
    WELL_BELOW,
    predicted,
)
from minority_game.studies.critical.tables import fitted_runs


def _fickle_excess(critical: pd.DataFrame) -> pd.Series:
    """1 - phi - alpha at alpha_c, by seed. NaN unless the runs lie on both sides of it."""

    def at_alpha_c(runs: pd.DataFrame) -> float:
        alpha = runs["p"] / runs["agents"]
        excess = 1 - runs["phi"] - alpha
        return float(np.interp(theory.alpha_c(), alpha, excess, left=math.nan, right=math.nan))

    return pd.Series([at_alpha_c(own) for _, own in critical.sort_values("alpha").groupby("seed")])


def claims(
    critical: pd.DataFrame, more: pd.DataFrame, predictability: pd.DataFrame, alpha_c: pd.DataFrame
) -> pd.DataFrame:
    critical = pd.concat([critical, more], ignore_index=True)
    fit, runs = alpha_c.iloc[0], predictability
    outside = runs[(runs["alpha"] <= WELL_BELOW) | (runs["alpha"] >= WELL_ABOVE)]
    deviation = outside["predictability"] - predicted(outside, "predictability")
    found = [
        Claim(
            "alpha_c",
            "after eq:k2",
            "The response diverges at alpha_c",
            f"zero of a parabola through sqrt(H); on the exact H it is off by {fit['bias']:.4f}",
            theory.alpha_c(),
            0.01,
            "3 % of alpha_c, a few times the bias of the fit",
            evidence(fitted_runs(runs), fit["value"], fit["error"], **PAPER_SCALE, alphas=5),
            approximate=ROUGHLY * theory.alpha_c(),
        ),
        Claim(
            "fickle_at_alpha_c",
            "eq:k2",
            "At alpha_c, the share of fickle agents is alpha",
            "1 - phi - alpha at alpha_c, in long runs",
            0,
            0.05,
            "agents that are still relaxing count as fickle, and relaxation is slowest here",
            evidence(critical, *mean_and_error(_fickle_excess(critical)), agents=2000, window=5000),
        ),
        Claim(
            "predictability",
            "Challet, Marsili and Zecchina",
            "H is (1 + c) / 2(1 + k)^2 above alpha_c, and 0 below",
            f"worst H - theory, alpha <= {WELL_BELOW} or >= {WELL_ABOVE}",
            0,
            *FINITE_SIZE,
            worst_deviation(outside, deviation, **PAPER_SCALE),
            approximate=0.05,
            origin="literature",
        ),
    ]
    return judged(STATIONARY, found)
