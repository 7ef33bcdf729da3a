"""alpha_c from the predictability H, whose root leaves zero linearly."""

import math

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from minority_game import theory
from minority_game.pipeline.analysis.gather import Rows, flat


def critical(runs: Rows) -> pd.DataFrame:
    return flat(runs)


def critical_more(runs: Rows) -> pd.DataFrame:
    return flat(runs)


def predictability(runs: Rows) -> pd.DataFrame:
    return flat(runs)


def fitted_runs(predictability: pd.DataFrame) -> pd.DataFrame:
    alphas = predictability.attrs["config"]["critical"]["predictability"]["fitted"]
    return predictability[predictability["alpha"].isin(alphas)]


def curve(alpha: np.ndarray, zero: float, height: float) -> np.ndarray:
    """The theory's sqrt(H), stretched along both axes. It lends its shape, and not its zero."""
    return np.asarray(
        height * theory.stationary(alpha * theory.alpha_c() / zero).predictability ** 0.5
    )


def _fit(alpha: np.ndarray, predictability: np.ndarray) -> tuple[float, float]:
    """The zero and the height. The search starts from the data, and not from the prediction."""
    if len(set(alpha)) < 3:
        return math.nan, math.nan
    found = least_squares(
        lambda x: curve(alpha, *x) - np.sqrt(predictability),
        [0.75 * alpha.min(), 1],
        bounds=([0.01 * alpha.min(), 0], [alpha.max(), np.inf]),
        gtol=1e-12,
    )
    return (float(found.x[0]), float(found.x[1])) if found.success else (math.nan, math.nan)


def alpha_c(predictability: pd.DataFrame) -> pd.DataFrame:
    """The error is the jackknife's, over seeds. The bias is that of the same fit to the theory."""
    runs = fitted_runs(predictability)
    by_seed = runs.assign(alpha=runs["p"] / runs["agents"]).pivot_table(
        index="seed", columns="alpha", values="predictability"
    )
    alpha, values, seeds = by_seed.columns.to_numpy(float), by_seed.to_numpy(), len(by_seed)
    value, height = _fit(alpha, values.mean(axis=0)) if seeds else (math.nan, math.nan)
    error = math.nan
    if seeds > 1:
        left_out = [_fit(alpha, np.delete(values, k, 0).mean(axis=0))[0] for k in range(seeds)]
        error = float(np.std(left_out)) * math.sqrt(seeds - 1)
    bias = _fit(alpha, theory.stationary(alpha).predictability)[0] - theory.alpha_c()
    row = {"value": value, "error": error, "bias": bias, "seeds": seeds, "height": height}
    return pd.DataFrame([row])
