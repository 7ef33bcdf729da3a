"""This module judges the claims about the integrated response k.

G is the matrix of the response of the agents' choices at one time to a field at an earlier time,
and k is the sum of a row of G at late times. alpha is the game's control parameter, and alpha_c its
critical value. The column `source` says whether a row is a "simulation" of the game, or a solution
by the "solver", which samples the theory for infinitely many agents.

A `Claim` compares its `Evidence`, a measured value with a standard error, with `predicted`, to
within `tolerance` or the wider `approximate`. `worst_deviation` averages over the seeds at each
alpha, and takes the mean farthest from zero. Runs that fall short of a `min_...` keyword, or of the
minimums in `PAPER_SCALE`, leave the claim undecided. `ROUGHLY` is the relative miss that still
counts as approximate. With `relation=">"`, the value must exceed `predicted` by over `tolerance`.

`where` cites the claim's source, such as a label in the paper's LaTeX, and `hedge` is how the paper
qualifies it. `reason` explains the tolerance. `is_extreme` marks the worst of many points, which is
reported as a bound. Claims with the same `finding`, the result in plain words, count as one.
`judged` makes a table with a row for each claim and its verdict.
"""

from collections.abc import Iterator
from typing import Any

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

_MIN_SOLUTION_SIZE: dict[str, Any] = {"min_samples": 50_000, "min_steps": 100}
_OBSERVED_HEDGE = "read from simulations"


def _claims_above_alpha_c(runs_above: pd.DataFrame) -> Iterator[Claim]:
    """Yields the claims that the stationary theory gives k, in the solver and in the game.

    `runs_above` has a row for each solution and each game above alpha_c, with its measured `k`.
    """
    for source, definition_of_k, min_size in (
        ("solver", "a row sum of G", _MIN_SOLUTION_SIZE),
        ("simulation", "the response to a steady field", PAPER_SCALE),
    ):
        runs = runs_above[runs_above["source"] == source]
        deviation = runs["k"] / theory.stationary(runs["alpha"]).k - 1
        yield Claim(
            name=f"k_{source}",
            where="eq:k",
            statement=f"Above alpha_c, eq:k gives the integrated response of the {source}",
            quantity=f"worst k / theory - 1, where k is {definition_of_k}",
            is_extreme=True,
            predicted=0,
            tolerance=0.05,
            reason="a finite field or time biases k by a per cent or two",
            approximate=ROUGHLY,
            evidence=worst_deviation(runs, deviation, by=("alpha",), **min_size),
            finding="Above alpha_c, the stationary theory gives the integrated response k",
        )


def _claims_below_alpha_c(solutions: pd.DataFrame) -> Iterator[Claim]:
    """Yields the claims that k grows without bound, and that the rows of (1 + G)^-1 sum to 0.

    `solutions` holds the solver's rows below alpha_c. Their column `inverse` is the mean, at late
    times, of the row sums of (1 + G)^-1.
    """
    # `k_earlier` is k at half the time, so log2 of this ratio is the power of t in k.
    growth = solutions["k"] / solutions["k_earlier"]
    power_by_alpha = np.log2(growth.where(growth > 0)).groupby(solutions["alpha"])
    # `worst` is called only for its error, which is the root mean square of all points' errors.
    _, pooled_error = worst(power_by_alpha.mean(), power_by_alpha.sem())
    least_power = power_by_alpha.mean().min()
    yield Claim(
        name="response_unbounded",
        where="before eq:ansatz_G",
        statement="Below alpha_c, the sum of G grows without bound",
        quantity="least power of t in the solver's row sums, over the last doubling of t",
        is_extreme=True,
        predicted=0,
        relation=">",
        tolerance=0.5,
        reason="midway between a bounded sum and one that grows like t",
        evidence=evidence(solutions, least_power, pooled_error, **_MIN_SOLUTION_SIZE),
        finding="Below alpha_c, the integrated response is unbounded",
        hedge=_OBSERVED_HEDGE,
    )
    inverse_row_sums = solutions["inverse"]
    yield Claim(
        name="inverse_response",
        where="eq:ansatz_G",
        statement="Below alpha_c, the rows of (1 + G)^-1 sum to 0",
        quantity="worst row sum of the solver, in its window",
        is_extreme=True,
        predicted=0,
        tolerance=FINITE_SIZE.value,
        reason=FINITE_SIZE.reason,
        approximate=0.05,
        evidence=worst_deviation(solutions, inverse_row_sums, by=("alpha",), **_MIN_SOLUTION_SIZE),
        finding="Below alpha_c, a frozen agent feels no net self-interaction",
        hedge=_OBSERVED_HEDGE,
    )


def claims(response: pd.DataFrame) -> pd.DataFrame:
    """Returns the table of this study's verdicts. `response` has a row per solution or game."""
    is_above = response["alpha"] > theory.alpha_c()
    solutions_below = response[~is_above & (response["source"] == "solver")]
    return judged(
        topic=STATIONARY,
        claims=[
            *_claims_above_alpha_c(response[is_above]),
            *_claims_below_alpha_c(solutions_below),
        ],
    )
