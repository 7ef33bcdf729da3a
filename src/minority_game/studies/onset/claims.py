"""This module judges the claims about the first time steps.

N agents react to p possible values mu of the information, and alpha is p / N. An agent's spin, +1
or -1, is its choice of strategy, and q0 is its initial bias. C is the correlation of the spins, G
their response to a field, and Sigma the covariance of the noise that an agent feels. Their indices
are times: C_10, the column `c10`, is C between the steps 1 and 0. A table of runs has one row for
each simulated game.

A `Claim` compares its `Evidence`, a measured value with a standard error, with `predicted`, to
within `tolerance` or the wider `approximate`. `worst_deviation` averages over the seeds at each
point (each alpha and q0, unless `by` says otherwise), and takes the point farthest from zero. Runs
that fall short of a `min_...` keyword leave the claim undecided. `ROUGHLY` is the relative miss
that still counts as approximate.

`where` is the LaTeX label of a claim's place in the paper, and `hedge` qualifies the claim. Claims
with the same `finding` are counted as one. `is_extreme` marks the worst of many points, which is
reported as a bound, and `is_misprint` has a failure reported as a misprint in the paper.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.predictions import (
    DYNAMICS,
    EXPONENT_TOLERANCE,
    FINITE_SIZE,
    MIN_P_AT_SMALL_ALPHA,
    ROUGHLY,
    require_small_alpha,
)
from minority_game.pipeline.analysis.statistics import (
    extrapolate_to_alpha_zero,
    fit_power_of_alpha,
    mean_and_error,
)
from minority_game.pipeline.analysis.verdict import (
    Claim,
    Evidence,
    Tolerance,
    evidence,
    judged,
    worst_deviation,
)
from minority_game.studies.onset.plan import THAW_Q0, THAW_RUN_LENGTH

_MIN_P_FOR_FIRST_STEP = 4000
_RESPONSE_TOLERANCE = Tolerance(
    value=0.05, reason="a finite field biases G by 1 %, and its few flips scatter it"
)
_NOISE_TOLERANCE = Tolerance(
    value=0.05,
    reason=f"an average over p >= {_MIN_P_FOR_FIRST_STEP} values of mu scatters by up to 0.045",
)


def _first_step_claims(runs: pd.DataFrame) -> Iterator[Claim]:
    """Yields the claims on the closed forms of the first step, and on C_10 at large alpha.

    `theory.first_steps` gives the closed forms for each run, under the names of the runs' columns.
    """
    closed_forms = theory.first_steps(runs["p"] / runs["agents"], runs["q0"])
    for column, symbol, tolerance in (
        ("c10", "C_10", FINITE_SIZE),
        ("g10", "G_10", _RESPONSE_TOLERANCE),
        ("noise10", "Sigma_10", _NOISE_TOLERANCE),
        ("noise11", "Sigma_11", _NOISE_TOLERANCE),
    ):
        expected = getattr(closed_forms, column)
        deviation = (runs[column] - expected) / np.maximum(1, abs(expected))
        yield Claim(
            name=f"first_steps_{column}",
            where="sec:first",
            statement=f"The closed form of {symbol}",
            quantity="worst deviation (relative, where the value exceeds 1)",
            is_extreme=True,
            predicted=0,
            tolerance=tolerance.value,
            reason=tolerance.reason,
            evidence=worst_deviation(runs, deviation, min_p=_MIN_P_FOR_FIRST_STEP),
            finding="The first step follows its closed forms",
        )
    large_alpha_runs = runs[(runs["alpha"] >= max(16, runs["alpha"].max())) & (runs["q0"] == 0)]
    c10, error = mean_and_error(large_alpha_runs["c10"])
    yield Claim(
        name="c10_limit",
        where="sec:first",
        statement="C_10 tends to 0 at large alpha",
        quantity="C_10 at the largest alpha, 16 or more, and q0 = 0",
        predicted=0,
        tolerance=FINITE_SIZE.value,
        reason=FINITE_SIZE.reason,
        evidence=evidence(large_alpha_runs, c10, error, min_p=_MIN_P_FOR_FIRST_STEP),
        hedge="its own formula tends to -1",
        is_misprint=True,
    )


def _small_alpha_evidence(
    runs: pd.DataFrame, value_and_error: tuple[float, float], min_alphas: int = 4
) -> Evidence:
    """Returns a measurement as evidence about the limit alpha -> 0.

    It can decide a claim only if the runs reach a small alpha, have a large enough p, and cover
    `min_alphas` different alphas.
    """
    measurement = evidence(
        runs, *value_and_error, min_p=MIN_P_AT_SMALL_ALPHA, min_alphas=min_alphas
    )
    return require_small_alpha(runs, measurement)


def _small_alpha_claims(thaw: pd.DataFrame) -> Iterator[Claim]:
    """Yields the claims on the second step from q0 = 0, and on when biased agents unfreeze.

    An agent unfreezes when it first switches strategy. `thaw` has one row for each run. Its `share`
    is the share of agents who ever switch, and `half_time` the time by which half of those have.
    Its biased runs start from `THAW_Q0`. Each seed is fitted apart, with a line in sqrt(alpha) for
    a limit and with a log-log line for a power. The fits return the mean and its error.
    """
    unbiased_runs = thaw[thaw["q0"] == 0]
    for column, symbol, limit in (("c20", "C_20", 0), ("c21", "C_21", -1)):
        extrapolation = extrapolate_to_alpha_zero(unbiased_runs, unbiased_runs[column])
        yield Claim(
            name=f"second_step_{column}",
            where="sec:first",
            statement=f"From q0 = 0, {symbol} tends to {limit} at small alpha",
            quantity=f"{symbol} at alpha = 0",
            predicted=limit,
            tolerance=FINITE_SIZE.value,
            reason=FINITE_SIZE.reason,
            approximate=ROUGHLY,
            evidence=_small_alpha_evidence(unbiased_runs, extrapolation),
            finding="From a blank start at small alpha, agents alternate by the second step",
        )
    biased_runs = thaw[thaw["q0"] == THAW_Q0]
    yield Claim(
        name="unfreeze_time",
        where="sec:first",
        statement="At small alpha, agents unfreeze at t of order alpha^(-1/2)",
        quantity=(
            f"fitted power of the time by which half of those who switch have, q0 = {THAW_Q0:g}"
        ),
        predicted=-0.5,
        tolerance=EXPONENT_TOLERANCE.value,
        reason=EXPONENT_TOLERANCE.reason,
        approximate=ROUGHLY / 2,
        evidence=_small_alpha_evidence(
            biased_runs, fit_power_of_alpha(biased_runs, biased_runs["half_time"])
        ),
        hedge="argued from the first steps, as what one should expect",
    )
    smallest_alpha_runs = biased_runs[biased_runs["alpha"] == biased_runs["alpha"].min()]
    yield Claim(
        name="unfreeze_share",
        where="sec:first",
        statement="Half of the agents unfreeze on that time scale",
        quantity=(
            f"share who have switched by t = {THAW_RUN_LENGTH} / sqrt(alpha), at the smallest alpha"
        ),
        predicted=0.5,
        tolerance=0.1,
        reason="the paper's own q(t) gives 0.43 at that time",
        approximate=ROUGHLY / 2,
        evidence=_small_alpha_evidence(
            smallest_alpha_runs, mean_and_error(smallest_alpha_runs["share"]), min_alphas=1
        ),
        hedge="argued from the first steps, as what one should expect",
    )


def claims(onset: pd.DataFrame, more: pd.DataFrame, thaw: pd.DataFrame) -> pd.DataFrame:
    """Returns the table of this study's verdicts.

    Args:
        onset: C, G and Sigma at the first step of each run.
        more: The same for further seeds.
        thaw: Runs at small alpha, with C_20 and C_21, and with how many agents unfreeze and when.
    """
    first_step_runs = pd.concat([onset, more], ignore_index=True)
    return judged(
        topic=DYNAMICS, claims=[*_first_step_claims(first_step_runs), *_small_alpha_claims(thaw)]
    )
