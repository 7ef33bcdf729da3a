"""Means over seeds, and extrapolations to alpha = 0."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from minority_game.measure.averages import over_seeds

__all__ = [
    "at_alpha_zero",
    "exponent",
    "larger_half",
    "mean_and_error",
    "over_seeds",
    "smaller_half",
    "with_error",
]


def mean_and_error(values: Sequence[float] | pd.Series) -> tuple[float, float]:
    series = pd.Series(values, dtype=float)
    return float(series.mean(skipna=False)), float(series.sem(skipna=False))


def _line(x: pd.Series, y: pd.Series) -> tuple[float, float]:
    """Slope and intercept by least squares; NaN where there is no line to fit."""
    if x.nunique() < 2 or not np.isfinite(y).all():
        return math.nan, math.nan
    slope, intercept = np.polyfit(x, y, 1)
    return float(slope), float(intercept)


def exponent(runs: pd.DataFrame, values: pd.Series) -> tuple[float, float]:
    """The power of alpha that `values` follow: one log-log fit per seed."""
    logs = np.log(values.astype(float).where(values > 0))
    by_seed = runs.groupby("seed")
    return mean_and_error([_line(np.log(own["alpha"]), logs[own.index])[0] for _, own in by_seed])


def smaller_half(runs: pd.DataFrame) -> pd.DataFrame:
    return runs[runs["alpha"] <= runs["alpha"].median()]


def larger_half(runs: pd.DataFrame) -> pd.DataFrame:
    return runs[runs["alpha"] >= runs["alpha"].median()]


def at_alpha_zero(runs: pd.DataFrame, values: pd.Series) -> tuple[float, float]:
    """Extrapolates linearly in sqrt(alpha), one fit per seed.

    The error joins the seeds' scatter with the shift on keeping only the smaller half of the
    alphas, since the true form of the corrections is unknown.
    """

    def fit(rows: pd.DataFrame) -> tuple[float, float]:
        seeds = rows.groupby("seed")
        return mean_and_error(
            [_line(own["alpha"] ** 0.5, values[own.index])[1] for _, own in seeds]
        )

    value, scatter = fit(runs)
    narrow, _ = fit(smaller_half(runs))
    return value, math.hypot(scatter, narrow - value)


def with_error(value: float, error: float) -> str:
    """A value to the second digit of its error."""
    if not math.isfinite(value):
        return "none"
    if not error > 0:
        return f"{value:.3g}"
    digits = min(6, max(0, 1 - math.floor(math.log10(error))))
    return f"{value:z.{digits}f} ± {error:.{digits}f}"
