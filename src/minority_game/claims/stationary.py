"""Claims about the stationary state, on both sides of alpha_c."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.claims.reference import (
    FINITE_SIZE,
    PAPER_SCALE,
    ROUGHLY,
    WELL_ABOVE,
    WELL_BELOW,
    plain,
    predicted,
)
from minority_game.claims.verdict import Claim, Evidence, evidence, worst, worst_deviation
from minority_game.tables.statistics import mean_and_error
from minority_game.tables.storage import in_sweep

_WIDEST_BRACKET = 0.05


def _crossing(runs: pd.DataFrame) -> float:
    """Where the fickle share 1 - phi falls through alpha, which is where k diverges (eq:k2)."""
    runs = runs.sort_values("alpha")
    alpha = (runs["p"] / runs["agents"]).to_numpy()
    excess = 1 - runs["phi"].to_numpy() - alpha
    for i in np.flatnonzero((excess[:-1] > 0) & (excess[1:] <= 0))[::-1]:
        if alpha[i + 1] - alpha[i] <= _WIDEST_BRACKET + 1e-9:
            return float(np.interp(0, excess[[i + 1, i]], alpha[[i + 1, i]]))
    return math.nan


def _alpha_c(runs: pd.DataFrame) -> Evidence:
    """Agents that are still relaxing count as fickle, so short runs put the crossing too high."""
    crossings = [_crossing(own) for _, own in runs.groupby("seed")]
    return evidence(runs, *mean_and_error(crossings), agents=PAPER_SCALE["agents"], window=5000)


def _memory(runs: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """The runs at the largest |q0|, and how far their c lies above that at the smallest."""
    sizes = runs["q0"].abs()
    if not sizes.min() < theory.q_c() < sizes.max():
        return runs.iloc[:0], runs["c"].iloc[:0]
    low, high = runs[sizes == sizes.min()], runs[sizes == sizes.max()]
    pairs = high.merge(low, on=["alpha", "seed"], suffixes=("", "_low"))
    pairs["stationary"] &= pairs["stationary_low"]
    return pairs, pairs["c"] - pairs["c_low"]


def _weakest_memory(runs: pd.DataFrame) -> Evidence:
    pairs, gap = _memory(runs)
    points = gap.groupby(pairs["alpha"])
    return evidence(
        pairs, points.mean().min(), worst(points.mean(), points.sem())[1], **PAPER_SCALE
    )


def _mean_bid(runs: pd.DataFrame) -> Evidence:
    by_seed = (runs["mean_bid"] ** 2).groupby(runs["seed"]).mean() ** 0.5
    return evidence(runs, *mean_and_error(by_seed), **PAPER_SCALE)


def _period_two(lags: pd.DataFrame) -> Evidence:
    runs = lags[lags["alpha"] < theory.alpha_c()]
    lagged = runs.assign(lag=runs["by_lag"].map(lambda values: range(len(values))))
    lagged = lagged.explode(["lag", "by_lag"], ignore_index=True).query("lag > 0")
    deviation = lagged["by_lag"] - lagged["c"] - lagged["d"] * (-1.0) ** lagged["lag"]
    points = deviation.astype(float).groupby([lagged[key] for key in ("alpha", "q0", "lag")])
    return evidence(runs, *worst(points.mean(), points.sem()), **PAPER_SCALE)


def _above(sweep: pd.DataFrame, lags: pd.DataFrame) -> Iterator[Claim]:
    runs, scope = sweep[sweep["alpha"] >= WELL_ABOVE], f"alpha >= {WELL_ABOVE}"
    for name, where in (("c", "eq:c, fig. 1"), ("phi", "fig. 2")):
        yield Claim(
            name,
            where,
            f"Above alpha_c, {name} follows from eq:c",
            f"worst {name} - theory, {scope}",
            0,
            *FINITE_SIZE,
            worst_deviation(runs, runs[name] - predicted(runs, name), **PAPER_SCALE),
            approximate=0.05,
        )
    yield Claim(
        "no_memory_above",
        "figs. 1 and 2",
        "Above alpha_c, the stationary state forgets q0",
        f"worst c(largest q0) - c(smallest q0), {scope}",
        0,
        *FINITE_SIZE,
        worst_deviation(*_memory(runs), **PAPER_SCALE),
    )
    yield Claim(
        "d_zero_above",
        "fig. 4",
        "Above alpha_c, no oscillation persists",
        f"largest d, {scope}",
        0,
        *FINITE_SIZE,
        worst_deviation(runs, runs["d"], **PAPER_SCALE),
    )
    yield Claim(
        "sigma_approx",
        "eq:sigma4, fig. 3",
        "Above alpha_c, eq:sigma4 gives sigma (offered as an approximation)",
        f"worst theory / sigma - 1, {scope}",
        0,
        0.02,
        "an exact formula would be this close, as the solver is",
        worst_deviation(runs, predicted(runs, "sigma_approx") / runs["sigma"] - 1, **PAPER_SCALE),
        approximate=ROUGHLY,
    )
    large = sweep[sweep["alpha"] >= max(16, sweep["alpha"].max())]
    yield Claim(
        "random_limit",
        "after eq:response_explicit",
        "sigma tends to 1 at large alpha",
        "sigma - 1 at the largest alpha, 16 or more",
        0,
        0.02,
        "eq:sigma4 itself is still 0.03 short of 1 at alpha = 16",
        worst_deviation(large, large["sigma"] - 1, **PAPER_SCALE),
    )
    runs = lags[lags["alpha"] >= WELL_ABOVE]
    yield Claim(
        "persistent_volatility",
        "eq:asymp_correlations",
        "Market fluctuations stay correlated for ever",
        f"worst Xi(infinity) - theory, {scope}",
        0,
        *FINITE_SIZE,
        worst_deviation(runs, runs["xi_infinity"] - predicted(runs, "xi_infinity"), **PAPER_SCALE),
        approximate=0.05,
    )


def claims(runs: pd.DataFrame, critical: pd.DataFrame, lags: pd.DataFrame) -> Iterator[Claim]:
    sweep = plain(in_sweep(runs, "alpha_sweep"))
    yield Claim(
        "alpha_c",
        "after eq:k2",
        "The response diverges at alpha_c",
        "alpha at which 1 - phi = alpha, in long runs",
        theory.alpha_c(),
        0.025,
        f"half the widest step in alpha, {_WIDEST_BRACKET}, that may bracket the crossing",
        _alpha_c(critical),
        approximate=ROUGHLY * theory.alpha_c(),
    )
    yield from _above(sweep, lags)
    yield Claim(
        "mean_bid",
        "eq:results_of_appendix",
        "The mean bid is zero",
        "root mean square of the mean bid, over all runs of the alpha sweep",
        0,
        *FINITE_SIZE,
        _mean_bid(sweep),
    )
    yield Claim(
        "memory_below",
        "figs. 1, 2 and 4",
        "Below alpha_c, the stationary state depends on q0",
        f"least c(largest q0) - c(smallest q0), alpha <= {WELL_BELOW}",
        0,
        *FINITE_SIZE,
        _weakest_memory(sweep[sweep["alpha"] <= WELL_BELOW]),
        relation=">",
    )
    yield Claim(
        "period_two",
        "eq:ansatz_C",
        "Below alpha_c, C(tau) = c + d (-1)^tau for tau > 0",
        "worst deviation over tau = 1 to 20",
        0,
        *FINITE_SIZE,
        _period_two(lags),
        approximate=ROUGHLY,
    )
