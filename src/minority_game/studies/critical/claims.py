"""Claims about the critical point."""

import math

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.predictions import (
    FINITE_SIZE,
    PAPER_SCALE,
    ROUGHLY,
    STATIONARY,
    WELL_ABOVE,
    WELL_BELOW,
    predicted,
)
from minority_game.pipeline.analysis.statistics import mean_and_error
from minority_game.pipeline.analysis.verdict import Claim, evidence, judged, worst_deviation
from minority_game.studies.critical.tables import fitted_runs


def _fickle_excess(runs: pd.DataFrame) -> pd.Series:
    """1 - phi - alpha at alpha_c, by seed, from a straight line through the runs above it."""

    def at_alpha_c(own: pd.DataFrame) -> float:
        alpha = own["p"] / own["agents"]
        line = np.polyfit(alpha, 1 - own["phi"] - alpha, 1) if len(own) > 1 else [math.nan]
        return float(np.polyval(line, theory.alpha_c()))

    return pd.Series([at_alpha_c(own) for _, own in runs.groupby("seed")], dtype=float)


def claims(
    critical: pd.DataFrame, more: pd.DataFrame, predictability: pd.DataFrame, alpha_c: pd.DataFrame
) -> pd.DataFrame:
    fit, runs = alpha_c.iloc[0], predictability
    above = fitted_runs(runs)[lambda own: own["alpha"] > theory.alpha_c()]
    critical = pd.concat([critical, more], ignore_index=True)
    long = critical[critical["alpha"] >= above["alpha"].min()]
    nearest = critical[critical["alpha"] > theory.alpha_c()].drop(long.index, errors="ignore")
    outside = runs[(runs["alpha"] <= WELL_BELOW) | (runs["alpha"] >= WELL_ABOVE)]
    deviation = outside["predictability"] - predicted(outside, "predictability")
    found = [
        Claim(
            "alpha_c",
            "after eq:k2",
            "The response diverges at alpha_c",
            "zero of sqrt(H), from a fit of the theory's shape with its zero and height left free",
            theory.alpha_c(),
            0.01,
            "3 % of alpha_c",
            evidence(fitted_runs(runs), fit["value"], fit["error"], **PAPER_SCALE, alphas=5),
            approximate=ROUGHLY * theory.alpha_c(),
        ),
        Claim(
            "fickle_at_alpha_c",
            "eq:k2",
            "At alpha_c, the share of fickle agents is alpha",
            "1 - phi - alpha at alpha_c, extrapolated from the alphas of that fit",
            0,
            *FINITE_SIZE,
            evidence(above, *mean_and_error(_fickle_excess(above)), **PAPER_SCALE, alphas=5),
            approximate=0.05,
        ),
        Claim(
            "phi_near_alpha_c",
            "fig. 2",
            "Just above alpha_c, long runs from a strong bias reach the theory's phi",
            f"worst phi - theory in the long runs, alpha >= {above['alpha'].min():g}",
            0,
            *FINITE_SIZE,
            worst_deviation(long, long["phi"] - predicted(long, "phi"), agents=2000, window=4000),
            approximate=0.05,
            finding="Above alpha_c, the stationary theory gives phi",
        ),
        Claim(
            "phi_nearest_alpha_c",
            "fig. 2",
            "Still nearer to alpha_c, long runs from a strong bias reach the theory's phi",
            f"worst phi - theory in the long runs, alpha_c < alpha < {above['alpha'].min():g}",
            0,
            *FINITE_SIZE,
            worst_deviation(
                nearest, nearest["phi"] - predicted(nearest, "phi"), agents=2000, window=4000
            ),
            approximate=0.05,
            finding="Right above alpha_c, the stationary theory gives phi",
            hedge="a limit of large N; a finite market's own alpha_c can lie above such an alpha",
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
