"""Claims about correlations in time, and about the moments of the bids."""

from collections.abc import Iterator

import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.predictions import (
    FINITE_SIZE,
    PAPER_SCALE,
    ROUGHLY,
    STATIONARY,
    WELL_ABOVE,
    predicted,
)
from minority_game.pipeline.analysis.verdict import (
    Claim,
    Evidence,
    evidence,
    judged,
    worst,
    worst_deviation,
)


def _period_two(lags: pd.DataFrame) -> Evidence:
    runs = lags[lags["alpha"] < theory.alpha_c()]
    lagged = runs.assign(lag=runs["by_lag"].map(lambda values: range(len(values))))
    lagged = lagged.explode(["lag", "by_lag"], ignore_index=True).query("lag > 0")
    deviation = lagged["by_lag"] - lagged["c"] - lagged["d"] * (-1.0) ** lagged["lag"]
    points = deviation.astype(float).groupby([lagged[key] for key in ("alpha", "q0", "lag")])
    return evidence(runs, *worst(points.mean(), points.sem()), **PAPER_SCALE)


def _claims(lags: pd.DataFrame, bids: pd.DataFrame) -> Iterator[Claim]:
    runs = lags[lags["alpha"] >= WELL_ABOVE]
    yield Claim(
        "persistent_volatility",
        "eq:asymp_correlations",
        "Market fluctuations stay correlated for ever",
        f"worst Xi(infinity) - theory, alpha >= {WELL_ABOVE}",
        0,
        *FINITE_SIZE,
        worst_deviation(runs, runs["xi_infinity"] - predicted(runs, "xi_infinity"), **PAPER_SCALE),
        approximate=0.05,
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
        finding="Below alpha_c, the correlation is a constant and a part of period two",
        hedge="read from simulations, within their accuracy",
    )
    for name, column, symbol in (("average", "mean", "<A>"), ("volatility", "square", "<A^2>")):
        deviation = bids[f"{column}_formula"] - bids[column]
        yield Claim(
            f"{name}_formula",
            f"eq:{name}",
            f"The spins give `{symbol}`",
            "formula - bids, after 20 steps",
            0,
            *FINITE_SIZE,
            worst_deviation(bids, deviation, p=PAPER_SCALE["agents"]),
            finding="The spins give the mean and the mean square of the bids",
        )


def claims(lags: pd.DataFrame, bids: pd.DataFrame) -> pd.DataFrame:
    return judged(STATIONARY, _claims(lags, bids))
