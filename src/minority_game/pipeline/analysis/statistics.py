"""This module takes means over seeds, fits powers of alpha, and extrapolates to alpha = 0.

`runs` is a table with one row for each simulated game. Its column `alpha` is the game's control
parameter, and `seed` is its random seed. A Series of `values` has the same index as `runs`.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from minority_game.measure.averages import over_seeds

__all__ = [
    "extrapolate_to_alpha_zero",
    "fit_power_of_alpha",
    "format_with_error",
    "larger_alpha_half",
    "mean_and_error",
    "over_seeds",
    "smaller_alpha_half",
]


class _Line(NamedTuple):
    slope: float
    intercept: float


def mean_and_error(values: Sequence[float] | pd.Series) -> tuple[float, float]:
    """Returns the mean and its standard error. Both are NaN if any value is NaN."""
    series = pd.Series(values, dtype=float)
    return float(series.mean(skipna=False)), float(series.sem(skipna=False))


def _fit_line(x: pd.Series, y: pd.Series) -> _Line:
    """Fits a straight line by least squares.

    Its slope and intercept are NaN unless x has two different values and every y is finite.
    """
    if x.nunique() < 2 or not np.isfinite(y).all():
        return _Line(math.nan, math.nan)
    slope, intercept = np.polyfit(x, y, deg=1)
    return _Line(float(slope), float(intercept))


def fit_power_of_alpha(runs: pd.DataFrame, values: pd.Series) -> tuple[float, float]:
    """Returns the power of alpha that `values` follow, and its standard error.

    The result is the mean of one log-log fit for each seed. It is NaN if a value is not positive.
    """
    log_values = np.log(values.astype(float).where(values > 0))
    slopes = [
        _fit_line(np.log(seed_runs["alpha"]), log_values[seed_runs.index]).slope
        for _, seed_runs in runs.groupby("seed")
    ]
    return mean_and_error(slopes)


def smaller_alpha_half(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns the runs whose alpha is at most the median."""
    return runs[runs["alpha"] <= runs["alpha"].median()]


def larger_alpha_half(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns the runs whose alpha is at least the median."""
    return runs[runs["alpha"] >= runs["alpha"].median()]


def extrapolate_to_alpha_zero(runs: pd.DataFrame, values: pd.Series) -> tuple[float, float]:
    """Extrapolates `values` to alpha = 0. Returns the limit and its error.

    Each seed gets a straight line in sqrt(alpha). The true form of the corrections is unknown, so
    the error combines the standard error over the seeds with the shift of the limit when only
    the smaller half of the alphas is fitted.
    """

    def mean_intercept(fitted_runs: pd.DataFrame) -> tuple[float, float]:
        intercepts = [
            _fit_line(seed_runs["alpha"] ** 0.5, values[seed_runs.index]).intercept
            for _, seed_runs in fitted_runs.groupby("seed")
        ]
        return mean_and_error(intercepts)

    limit, seed_error = mean_intercept(runs)
    limit_from_smaller_alphas, _ = mean_intercept(smaller_alpha_half(runs))
    return limit, math.hypot(seed_error, limit_from_smaller_alphas - limit)


def format_with_error(value: float, error: float) -> str:
    """Returns "value ± error", rounded at the error's second digit, with 0 to 6 decimals.

    It returns "none" if the value is not finite, and the value alone if the error is not positive.
    """
    if not math.isfinite(value):
        return "none"
    if not error > 0:
        return f"{value:.3g}"
    decimals = min(6, max(0, 1 - math.floor(math.log10(error))))
    return f"{value:z.{decimals}f} ± {error:.{decimals}f}"
