"""Claims about the first time steps."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.predictions import (
    DYNAMICS,
    EXPONENT,
    FINITE_SIZE,
    LEAST_P,
    ROUGHLY,
    at_small_alpha,
)
from minority_game.pipeline.analysis.statistics import at_alpha_zero, exponent, mean_and_error
from minority_game.pipeline.analysis.verdict import (
    Claim,
    Evidence,
    evidence,
    judged,
    worst_deviation,
)
from minority_game.studies.onset.plan import THAW_Q0, THAW_TIMES

_LARGE_P = 4000
_MU_AVERAGE = 0.05, f"an average over p >= {_LARGE_P} values of mu scatters by up to 0.045"
_FIRST_STEPS = {
    "c10": ("C_10", FINITE_SIZE),
    "g10": ("G_10", (0.05, "a finite field biases G by 1 %, and its few flips scatter it")),
    "noise10": ("Sigma_10", _MU_AVERAGE),
    "noise11": ("Sigma_11", _MU_AVERAGE),
}


def _closed_forms(onset: pd.DataFrame) -> Iterator[Claim]:
    exact = theory.first_steps(onset["p"] / onset["agents"], onset["q0"])
    for name, (symbol, (tolerance, reason)) in _FIRST_STEPS.items():
        expected = getattr(exact, name)
        deviation = (onset[name] - expected) / np.maximum(1, abs(expected))
        yield Claim(
            f"first_steps_{name}",
            "sec:first",
            f"The closed form of {symbol}",
            "worst deviation (relative, where the value exceeds 1)",
            0,
            tolerance,
            reason,
            worst_deviation(onset, deviation, p=_LARGE_P),
            finding="The first step follows its closed forms",
        )
    large = onset[(onset["alpha"] >= max(16, onset["alpha"].max())) & (onset["q0"] == 0)]
    yield Claim(
        "c10_limit",
        "sec:first",
        "C_10 tends to 0 at large alpha",
        "C_10 at the largest alpha, 16 or more, and q0 = 0",
        0,
        *FINITE_SIZE,
        evidence(large, *mean_and_error(large["c10"]), p=_LARGE_P),
        hedge="its own formula tends to -1",
        is_misprint=True,
    )


def _limit(runs: pd.DataFrame, estimate: tuple[float, float], alphas: int = 4) -> Evidence:
    return at_small_alpha(runs, evidence(runs, *estimate, p=LEAST_P, alphas=alphas))


def _small_alpha(thaw: pd.DataFrame) -> Iterator[Claim]:
    blank, frozen = (thaw[thaw["q0"] == q0] for q0 in (0, THAW_Q0))
    for name, symbol, value in (("c20", "C_20", 0), ("c21", "C_21", -1)):
        yield Claim(
            f"second_step_{name}",
            "sec:first",
            f"From q0 = 0, {symbol} tends to {value} at small alpha",
            f"{symbol} at alpha = 0",
            value,
            *FINITE_SIZE,
            _limit(blank, at_alpha_zero(blank, blank[name])),
            approximate=ROUGHLY,
            finding="From a blank start at small alpha, agents alternate by the second step",
        )
    yield Claim(
        "unfreeze_time",
        "sec:first",
        "At small alpha, agents unfreeze at t of order alpha^(-1/2)",
        f"fitted power of the time by which half of those who switch have, q0 = {THAW_Q0:g}",
        -0.5,
        *EXPONENT,
        _limit(frozen, exponent(frozen, frozen["half_time"])),
        approximate=ROUGHLY / 2,
        hedge="argued from the first steps, as what one should expect",
    )
    smallest = frozen[frozen["alpha"] == frozen["alpha"].min()]
    yield Claim(
        "unfreeze_share",
        "sec:first",
        "Half of the agents unfreeze on that time scale",
        f"share who have switched by t = {THAW_TIMES} / sqrt(alpha), at the smallest alpha",
        0.5,
        0.1,
        "the paper's own q(t) gives 0.43 at that time",
        _limit(smallest, mean_and_error(smallest["share"]), alphas=1),
        approximate=ROUGHLY / 2,
        hedge="argued from the first steps, as what one should expect",
    )


def claims(onset: pd.DataFrame, more: pd.DataFrame, thaw: pd.DataFrame) -> pd.DataFrame:
    runs = pd.concat([onset, more], ignore_index=True)
    return judged(DYNAMICS, [*_closed_forms(runs), *_small_alpha(thaw)])
