"""This module tabulates the runs near alpha_c, and estimates alpha_c from the predictability H.

alpha is p / N, for N agents and p values of the information. H says how well the information
predicts the total bid. It is zero below the critical alpha_c. Above it, sqrt(H) rises linearly at
first, so a fit can find its zero.

`Rows` is a list with one dictionary of settings and results for each run, and `flat` turns it into
a table with a column for each key. A table's `attrs["config"]` is the config that it was made with.
"""

import math

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from minority_game import theory
from minority_game.pipeline.analysis.gather import Rows, flat


def critical(runs: Rows) -> pd.DataFrame:
    """Returns one row for each long run across alpha_c."""
    return flat(runs)


def critical_more(runs: Rows) -> pd.DataFrame:
    """Returns one row for each long run on extra seeds, at the two alphas nearest to alpha_c."""
    return flat(runs)


def predictability(runs: Rows) -> pd.DataFrame:
    """Returns one row for each of the short runs that measure the predictability."""
    return flat(runs)


def select_fitted_runs(predictability: pd.DataFrame) -> pd.DataFrame:
    """Returns the rows of the predictability table whose alpha the config lists for the fit."""
    fitted_alphas = predictability.attrs["config"]["critical"]["predictability"]["fitted"]
    return predictability[predictability["alpha"].isin(fitted_alphas)]


def fitted_curve(alpha: np.ndarray, zero: float, height: float) -> np.ndarray:
    """Returns the theory's sqrt(H), stretched to vanish at alpha = `zero` and scaled by `height`.

    A fit with this curve takes only its shape from the theory, and not the value of alpha_c.
    """
    stretched_alpha = alpha * theory.alpha_c() / zero
    return np.asarray(height * theory.stationary(stretched_alpha).predictability ** 0.5)


def _fit_zero_and_height(alpha: np.ndarray, predictability: np.ndarray) -> tuple[float, float]:
    """Fits the theory's stretched curve to sqrt(H), and returns its zero and its height.

    `predictability` holds H at each alpha. Both results are NaN if the fit fails, or if there are
    fewer than three different alphas. The fit starts from a guess that depends on the data alone,
    and not on the predicted alpha_c.
    """
    if len(set(alpha)) < 3:
        return math.nan, math.nan
    fit = least_squares(
        lambda zero_and_height: fitted_curve(alpha, *zero_and_height) - np.sqrt(predictability),
        x0=[0.75 * alpha.min(), 1],
        bounds=([0.01 * alpha.min(), 0], [alpha.max(), np.inf]),
        gtol=1e-12,
    )
    if not fit.success:
        return math.nan, math.nan
    zero, height = fit.x
    return float(zero), float(height)


def _jackknife_error(alpha: np.ndarray, predictability_by_seed: np.ndarray) -> float:
    """Returns the standard error of the fitted zero, from fits that each leave out one seed.

    The array of H has a row for each seed and a column for each alpha. One seed alone gives NaN.
    """
    seed_count = len(predictability_by_seed)
    if seed_count < 2:
        return math.nan
    zeros = []
    for left_out in range(seed_count):
        other_seeds = np.delete(predictability_by_seed, left_out, axis=0)
        zero, _ = _fit_zero_and_height(alpha, other_seeds.mean(axis=0))
        zeros.append(zero)
    return float(np.std(zeros)) * math.sqrt(seed_count - 1)


def alpha_c(predictability: pd.DataFrame) -> pd.DataFrame:
    """Returns one row, whose `value` is the alpha at which the fitted sqrt(H) reaches zero.

    `predictability` has one row per run. In the result, `error` is the jackknife error over seeds,
    and `height` is the fit's other parameter. `bias` is how far the same fit misses alpha_c when it
    is given the theory's H in place of the runs.
    """
    runs = select_fitted_runs(predictability)
    seed_by_alpha = runs.assign(alpha=runs["p"] / runs["agents"]).pivot_table(
        index="seed", columns="alpha", values="predictability"
    )
    alpha = seed_by_alpha.columns.to_numpy(float)
    predictability_by_seed = seed_by_alpha.to_numpy()
    seed_count = len(seed_by_alpha)

    zero = height = math.nan
    if seed_count:
        zero, height = _fit_zero_and_height(alpha, predictability_by_seed.mean(axis=0))
    zero_for_theory, _ = _fit_zero_and_height(alpha, theory.stationary(alpha).predictability)
    row = {
        "value": zero,
        "error": _jackknife_error(alpha, predictability_by_seed),
        "bias": zero_for_theory - theory.alpha_c(),
        "seeds": seed_count,
        "height": height,
    }
    return pd.DataFrame([row])
