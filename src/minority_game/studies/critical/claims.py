"""This module judges the claims about the critical point alpha_c.

N agents react to p possible values of the information, and alpha = p / N has the critical value
alpha_c. H is the predictability: the mean square of the part of the total bid that the information
predicts. phi is the share of agents who are frozen on one strategy, and the others are fickle. q0
is the agents' initial bias. A table of runs has one row for each simulated game.

A `Claim` compares its `Evidence`, a measured value with a standard error, with `predicted`, to
within `tolerance` or the wider `approximate`. `worst_deviation` averages over the seeds at each
point (each alpha and q0, unless `by` says otherwise), and takes the point farthest from zero. Runs
that fall short of a `min_...` keyword, or of the minimums in `PAPER_SCALE`, leave the claim
undecided. The window is the number of measured steps. `WELL_BELOW` and `WELL_ABOVE` are alphas far
from alpha_c. `predicted(runs, name)` is the stationary theory's value for each run. `ROUGHLY` is
the relative miss that still counts as approximate, and `FINITE_SIZE` is the tolerance for comparing
a finite N with the theory for infinite N.

Claims with the same `finding` are counted once, and a `hedge` qualifies a claim. `is_extreme` marks
the worst of many points, which is reported as a bound. `where` is the claim's place in Heimel and
Coolen's paper, unless `origin` says that it has another source.
"""

import math
from collections.abc import Iterator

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
from minority_game.pipeline.analysis.verdict import (
    Claim,
    Evidence,
    evidence,
    judged,
    worst_deviation,
)
from minority_game.studies.critical.tables import select_fitted_runs


def _fickle_excess_at_alpha_c(runs: pd.DataFrame) -> pd.Series:
    """Returns 1 - phi - alpha, extrapolated to alpha_c, for each seed.

    `runs` lie above alpha_c, and a straight line is fitted to those of each seed.
    """

    def extrapolate(seed_runs: pd.DataFrame) -> float:
        """Returns the value of one seed's line at alpha_c, or NaN if it has only one run."""
        if len(seed_runs) < 2:
            return math.nan
        alpha = seed_runs["p"] / seed_runs["agents"]
        line = np.polyfit(alpha, 1 - seed_runs["phi"] - alpha, deg=1)
        return float(np.polyval(line, theory.alpha_c()))

    return pd.Series([extrapolate(seed_runs) for _, seed_runs in runs.groupby("seed")], dtype=float)


def _worst_phi_deviation(long_runs: pd.DataFrame) -> Evidence:
    """Returns the worst difference between the measured phi and that of the stationary theory."""
    deviation = long_runs["phi"] - predicted(long_runs, "phi")
    return worst_deviation(long_runs, deviation, min_agents=2000, min_window=4000)


def _phi_claims(long_runs: pd.DataFrame, split_alpha: float) -> Iterator[Claim]:
    """Yields the claims on phi above alpha_c: one from `split_alpha` up, and one below it."""
    near_runs = long_runs[long_runs["alpha"] >= split_alpha]
    above_alpha_c = long_runs[long_runs["alpha"] > theory.alpha_c()]
    nearest_runs = above_alpha_c.drop(near_runs.index, errors="ignore")
    yield Claim(
        name="phi_near_alpha_c",
        where="fig. 2",
        statement="Just above alpha_c, long runs from a strong bias reach the theory's phi",
        quantity=f"worst phi - theory in the long runs, alpha >= {split_alpha:g}",
        is_extreme=True,
        predicted=0,
        tolerance=FINITE_SIZE.value,
        reason=FINITE_SIZE.reason,
        approximate=0.05,
        evidence=_worst_phi_deviation(near_runs),
        finding="Above alpha_c, the stationary theory gives phi",
    )
    yield Claim(
        name="phi_nearest_alpha_c",
        where="fig. 2",
        statement="Still nearer to alpha_c, long runs from a strong bias reach the theory's phi",
        quantity=f"worst phi - theory in the long runs, alpha_c < alpha < {split_alpha:g}",
        is_extreme=True,
        predicted=0,
        tolerance=FINITE_SIZE.value,
        reason=FINITE_SIZE.reason,
        approximate=0.05,
        evidence=_worst_phi_deviation(nearest_runs),
        finding="Right above alpha_c, the stationary theory gives phi",
        hedge="a limit of large N; a finite market's own alpha_c can lie above such an alpha",
    )


def _predictability_claim(runs: pd.DataFrame) -> Claim:
    """Returns the claim that the stationary theory gives H, away from alpha_c.

    In its statement, c is the mean square of an agent's time-averaged choice (+1 or -1), and k is
    the response of that average to a small constant field.
    """
    far_runs = runs[(runs["alpha"] <= WELL_BELOW) | (runs["alpha"] >= WELL_ABOVE)]
    deviation = far_runs["predictability"] - predicted(far_runs, "predictability")
    return Claim(
        name="predictability",
        where="Challet, Marsili and Zecchina",
        statement="H is (1 + c) / 2(1 + k)^2 above alpha_c, and 0 below",
        quantity=f"worst H - theory, alpha <= {WELL_BELOW} or >= {WELL_ABOVE}",
        is_extreme=True,
        predicted=0,
        tolerance=FINITE_SIZE.value,
        reason=FINITE_SIZE.reason,
        approximate=0.05,
        evidence=worst_deviation(far_runs, deviation, **PAPER_SCALE),
        origin="literature",
    )


def claims(
    critical: pd.DataFrame, more: pd.DataFrame, predictability: pd.DataFrame, alpha_c: pd.DataFrame
) -> pd.DataFrame:
    """Returns a row for each claim with its verdict, under the report's heading `STATIONARY`.

    Args:
        critical: Long runs on both sides of alpha_c.
        more: Further seeds of the long runs next to alpha_c.
        predictability: Many short runs that measure H.
        alpha_c: One row, whose `value` is the alpha at which a fit to those short runs reaches
            H = 0, and whose `error` is its standard error.
    """
    fit = alpha_c.iloc[0]
    # These are the short runs whose alpha the config lists for that fit.
    runs_in_fit = select_fitted_runs(predictability)
    fitted_above = runs_in_fit[runs_in_fit["alpha"] > theory.alpha_c()]
    alpha_c_claim = Claim(
        name="alpha_c",
        where="after eq:k2",
        statement="The response diverges at alpha_c",
        quantity=(
            "zero of sqrt(H), from a fit of the theory's shape with its zero and height left free"
        ),
        predicted=theory.alpha_c(),
        tolerance=0.01,
        reason="3 % of alpha_c",
        approximate=ROUGHLY * theory.alpha_c(),
        evidence=evidence(runs_in_fit, fit["value"], fit["error"], **PAPER_SCALE, min_alphas=5),
    )
    fickle_excess, error = mean_and_error(_fickle_excess_at_alpha_c(fitted_above))
    fickle_share_claim = Claim(
        name="fickle_at_alpha_c",
        where="eq:k2",
        statement="At alpha_c, the share of fickle agents is alpha",
        quantity="1 - phi - alpha at alpha_c, extrapolated from the alphas of that fit",
        predicted=0,
        tolerance=FINITE_SIZE.value,
        reason=FINITE_SIZE.reason,
        approximate=0.05,
        evidence=evidence(fitted_above, fickle_excess, error, **PAPER_SCALE, min_alphas=5),
    )
    long_runs = pd.concat([critical, more], ignore_index=True)
    return judged(
        topic=STATIONARY,
        claims=[
            alpha_c_claim,
            fickle_share_claim,
            *_phi_claims(long_runs, split_alpha=fitted_above["alpha"].min()),
            _predictability_claim(predictability),
        ],
    )
