"""alpha_c from the predictability H, whose root leaves zero linearly."""

import math

import numpy as np
import pandas as pd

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


def parabola(alpha: np.ndarray, predictability: np.ndarray) -> np.ndarray:
    """Through sqrt(H). A straight line would put the zero 0.02 too low."""
    if len(set(alpha)) < 3:
        return np.full(3, math.nan)
    return np.polyfit(alpha, np.sqrt(predictability), 2)


def _zero(alpha: np.ndarray, predictability: np.ndarray) -> float:
    """Where the parabola rises through zero."""
    a, b, c = parabola(alpha, predictability)
    square = b * b - 4 * a * c
    return float(-2 * c / (b + math.sqrt(square))) if square > 0 else math.nan


def alpha_c(predictability: pd.DataFrame) -> pd.DataFrame:
    """The error is the jackknife's, over seeds. The bias is that of the same fit to the theory."""
    runs = fitted_runs(predictability)
    by_seed = runs.assign(alpha=runs["p"] / runs["agents"]).pivot_table(
        index="seed", columns="alpha", values="predictability"
    )
    alpha, values, seeds = by_seed.columns.to_numpy(float), by_seed.to_numpy(), len(by_seed)
    value, error = math.nan, math.nan
    if seeds:
        value = _zero(alpha, values.mean(axis=0))
    if seeds > 1:
        left_out = [_zero(alpha, np.delete(values, k, 0).mean(axis=0)) for k in range(seeds)]
        error = float(np.std(left_out)) * math.sqrt(seeds - 1)
    bias = _zero(alpha, theory.stationary(alpha).predictability) - theory.alpha_c()
    return pd.DataFrame([{"value": value, "error": error, "bias": bias, "seeds": seeds}])
