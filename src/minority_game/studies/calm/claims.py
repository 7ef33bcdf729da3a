"""This module judges our claims about the calm state, which a strong initial bias q0 leads to.

N agents react to p possible values of the information, and alpha = p / N has the critical value
alpha_c. In the calm state nearly all agents are frozen on one strategy, and about p are fickle,
which means that they still switch. The "small game" simulates only those p agents, and the "full
game" all N. sigma is the volatility, and c the mean square of the agents' time-averaged choices.
The column `scaled_variance` is sigma^2 / alpha, and `kappa` is the number of fickle agents over p.

A `Claim` compares its `Evidence`, a measured value with a standard error, with `predicted`, to
within `tolerance` or the wider `approximate`. `worst_deviation` averages over the seeds at each
point (each alpha and q0, unless `by` says otherwise), and takes the point farthest from zero. Runs
that fall short of a `min_...` keyword leave the claim undecided. The window is the number of steps
after the burn-in. `ROUGHLY` is the relative miss that still counts as approximate.

`origin` says who makes a claim, and claims with the same `finding` are counted as one. `is_extreme`
marks the worst of many points, which is reported as a bound.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.predictions import (
    FINITE_SIZE,
    MIN_P_AT_SMALL_ALPHA,
    NOT_IN_PAPER,
    ROUGHLY,
)
from minority_game.pipeline.analysis.statistics import mean_and_error, over_seeds
from minority_game.pipeline.analysis.verdict import (
    Claim,
    Evidence,
    Tolerance,
    evidence,
    judged,
    worst,
    worst_deviation,
)
from minority_game.theory.calm_state import scaled_variance

# The law for sigma^2 / alpha is meant for small alpha, and is tested up to this one.
_MAX_ALPHA_FOR_LAW = 1e-4
_MIN_RUN_SIZE: dict[str, Any] = {"min_p": MIN_P_AT_SMALL_ALPHA, "min_steps": 1000}


def _worst_log_sigma_ratio(runs: pd.DataFrame, reference_runs: pd.DataFrame) -> Evidence:
    """Returns the worst difference in mean log sigma between two sets of runs at equal alpha.

    Both tables have a row for each run, with its `log_sigma`. `over_seeds` gives its mean and
    standard error, and `worst` picks the difference that reaches farthest from zero.
    """
    means = over_seeds(runs, keys=["alpha", "p"], values=["log_sigma"])
    reference_means = over_seeds(reference_runs, keys=["alpha", "p"], values=["log_sigma"])
    pairs = means.merge(reference_means, on="alpha", suffixes=("", "_reference"))
    differences = pairs["log_sigma"] - pairs["log_sigma_reference"]
    errors = np.hypot(pairs["log_sigma_error"], pairs["log_sigma_error_reference"])
    return evidence(runs, *worst(differences, errors), **_MIN_RUN_SIZE)


def _strong_bias_claims(runs: pd.DataFrame) -> Iterator[Claim]:
    """Yields the claims on c and on the number of fickle agents, at the largest |q0|.

    The linear program maximises the sum of the agents' time-averaged choices, while the mean total
    bid is zero for every value of the information. `theory.calm` solves it for infinite N.
    """
    has_largest_bias = runs["q0"].abs() == runs["q0"].abs().max()
    biased_runs = runs[has_largest_bias & (runs["alpha"] < theory.alpha_c())]

    def claim_on(
        *, observable: str, statement: str, deviation: pd.Series, tolerance: Tolerance
    ) -> Claim:
        """Returns the claim that `deviation`, each run's observable less its theory, is zero."""
        return Claim(
            name=f"calm_{observable}",
            where=NOT_IN_PAPER,
            statement=statement,
            quantity=f"worst {observable} - theory at the largest q0",
            is_extreme=True,
            predicted=0,
            tolerance=tolerance.value,
            reason=tolerance.reason,
            approximate=ROUGHLY,
            evidence=worst_deviation(
                biased_runs, deviation, min_agents=2000, min_q0=20, min_window=5000
            ),
            origin="ours",
            finding="The calm state solves a linear program",
        )

    yield claim_on(
        observable="c",
        statement="From a strong bias, c follows from a linear program",
        deviation=biased_runs["c"] - theory.calm(biased_runs["alpha"]).c,
        tolerance=FINITE_SIZE,
    )
    yield claim_on(
        observable="kappa",
        statement="From a strong bias, p agents are fickle",
        deviation=biased_runs["kappa"] - 1,
        tolerance=Tolerance(value=0.05, reason="five of a hundred fickle agents"),
    )


def _volatility_claims(volatility: pd.DataFrame) -> Iterator[Claim]:
    """Yields the claims that the small game gives sigma, and those on its dependence on alpha.

    `volatility` has one row for each run, whose `source` is "small" or "full". The usual p is the
    one that the config sets for the small game.
    """
    # This is log(sigma / sqrt(alpha)). The alpha cancels, as only equal alphas are compared.
    runs = volatility.assign(log_sigma=np.log(volatility["scaled_variance"].clip(lower=1e-9)) / 2)
    small_game = runs[runs["source"] == "small"]
    usual_p = volatility.attrs["config"]["calm"]["small"]["p"]
    at_usual_p = small_game[small_game["p"] == usual_p]
    at_other_p = small_game[small_game["p"] >= 100].drop(at_usual_p.index, errors="ignore")

    def same_sigma_claim(
        *, name: str, statement: str, ratio_label: str, compared_runs: pd.DataFrame
    ) -> Claim:
        """Returns the claim that `compared_runs` have the small game's sigma at the usual p."""
        return Claim(
            name=name,
            where=NOT_IN_PAPER,
            statement=statement,
            quantity=f"worst log of the ratio of sigma, {ratio_label}",
            is_extreme=True,
            predicted=0,
            tolerance=0.1,
            reason="1/sqrt(p) for the hundred agents who move",
            approximate=ROUGHLY,
            evidence=_worst_log_sigma_ratio(compared_runs, at_usual_p),
            origin="ours",
            finding="A game of p agents gives the calm state's sigma",
        )

    yield same_sigma_claim(
        name="calm_small_game",
        statement="The game of the fickle agents has the sigma of the full game",
        ratio_label="full / small game",
        compared_runs=runs[runs["source"] == "full"],
    )
    yield same_sigma_claim(
        name="calm_small_size",
        statement="The game of the fickle agents does not depend on p",
        ratio_label="other p from 100 up / usual p",
        compared_runs=at_other_p,
    )
    yield from _logarithmic_law_claims(at_usual_p[at_usual_p["alpha"] <= _MAX_ALPHA_FOR_LAW])


def _logarithmic_law_claims(runs: pd.DataFrame) -> Iterator[Claim]:
    """Yields the claims that sigma^2 / alpha grows like ln(1 / alpha), from the small game."""
    # The function `scaled_variance` is the law, and the column of that name is the measurement.
    deviation = (runs["scaled_variance"] / scaled_variance(runs["alpha"])) ** 0.5 - 1
    yield Claim(
        name="calm_law",
        where=NOT_IN_PAPER,
        statement="In the calm state, sigma^2 is alpha (2 + L) / 6, with L = ln(1 / pi alpha)",
        quantity=f"worst sigma / law - 1 in the small game, alpha <= {_MAX_ALPHA_FOR_LAW}",
        is_extreme=True,
        predicted=0,
        tolerance=0.05,
        reason="about 1/sqrt(p) at p = 300",
        approximate=ROUGHLY,
        evidence=worst_deviation(runs, deviation, by=("alpha",), **_MIN_RUN_SIZE, min_alphas=3),
        origin="ours",
    )
    slopes = []
    for _, seed_runs in runs.groupby("seed"):
        if len(seed_runs) > 1:
            slope, _ = np.polyfit(-np.log(seed_runs["alpha"]), seed_runs["scaled_variance"], deg=1)
            slopes.append(slope)
    yield Claim(
        name="calm_grows",
        where=NOT_IN_PAPER,
        statement="In the calm state, sigma^2 / alpha keeps growing as alpha falls",
        quantity=f"its slope in ln(1 / alpha) in the small game, alpha <= {_MAX_ALPHA_FOR_LAW}",
        predicted=0,
        relation=">",
        tolerance=0.05,
        reason="a smaller slope could be the approach to a constant",
        evidence=evidence(runs, *mean_and_error(slopes), **_MIN_RUN_SIZE, min_alphas=3),
        origin="ours",
    )


def claims(runs: pd.DataFrame, volatility: pd.DataFrame) -> pd.DataFrame:
    """Returns the table of this study's verdicts.

    Args:
        runs: Runs of the full game from a large q0.
        volatility: sigma^2 / alpha in each run of the small and of the full game.
    """
    return judged(
        topic="The calm state", claims=[*_strong_bias_claims(runs), *_volatility_claims(volatility)]
    )
