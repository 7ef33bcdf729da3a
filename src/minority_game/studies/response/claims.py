"""Claims about the integrated response."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.predictions import (
    FINITE_SIZE,
    PAPER_SCALE,
    ROUGHLY,
    STATIONARY,
)
from minority_game.pipeline.analysis.verdict import Claim, evidence, judged, worst, worst_deviation

_SOLVER_SCALE = {"samples": 50_000, "steps": 100}
_OBSERVED = "read from simulations"


def _claims(response: pd.DataFrame) -> Iterator[Claim]:
    above = response["alpha"] > theory.alpha_c()
    for source, quantity, least in (
        ("solver", "a row sum of G", _SOLVER_SCALE),
        ("simulation", "the response to a steady field", PAPER_SCALE),
    ):
        runs = response[above & (response["source"] == source)]
        deviation = runs["k"] / theory.stationary(runs["alpha"]).k - 1
        yield Claim(
            f"k_{source}",
            "eq:k",
            f"Above alpha_c, eq:k gives the integrated response of the {source}",
            f"worst k / theory - 1, where k is {quantity}",
            0,
            0.05,
            "a finite field or time biases k by a per cent or two",
            worst_deviation(runs, deviation, ("alpha",), **least),
            approximate=ROUGHLY,
            finding="Above alpha_c, the stationary theory gives the integrated response k",
        )
    runs = response[~above & (response["source"] == "solver")]
    ratio = runs["k"] / runs["k_earlier"]
    powers = np.log2(ratio.where(ratio > 0)).groupby(runs["alpha"])
    error = worst(powers.mean(), powers.sem())[1]
    yield Claim(
        "response_unbounded",
        "before eq:ansatz_G",
        "Below alpha_c, the sum of G grows without bound",
        "least power of t in the solver's row sums, over the last doubling of t",
        0,
        0.5,
        "midway between a bounded sum and one that grows like t",
        evidence(runs, powers.mean().min(), error, **_SOLVER_SCALE),
        relation=">",
        hedge=_OBSERVED,
        finding="Below alpha_c, the integrated response is unbounded",
    )
    yield Claim(
        "inverse_response",
        "eq:ansatz_G",
        "Below alpha_c, the rows of (1 + G)^-1 sum to 0",
        "worst row sum of the solver, in its window",
        0,
        *FINITE_SIZE,
        worst_deviation(runs, runs["inverse"], ("alpha",), **_SOLVER_SCALE),
        approximate=0.05,
        hedge=_OBSERVED,
        finding="Below alpha_c, a frozen agent feels no net self-interaction",
    )


def claims(response: pd.DataFrame) -> pd.DataFrame:
    return judged(STATIONARY, _claims(response))
