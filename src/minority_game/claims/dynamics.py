"""Claims about the first time steps and the effective single-agent process."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.claims.reference import FINITE_SIZE, PAPER_SCALE, WELL_ABOVE
from minority_game.claims.verdict import Claim, Evidence, evidence, worst, worst_deviation
from minority_game.tables.statistics import mean_and_error

_LEAST_P = 4000
_MU_AVERAGE = 0.05, f"an average over p >= {_LEAST_P} values of mu scatters by up to 0.045"
_FIRST_STEPS = {
    "c10": ("C_10", FINITE_SIZE),
    "g10": ("G_10", (0.05, "a finite field biases G by 1 %, and its few flips scatter it")),
    "noise10": ("Sigma_10", _MU_AVERAGE),
    "noise11": ("Sigma_11", _MU_AVERAGE),
}


def _first_step(onset: pd.DataFrame, name: str) -> Evidence:
    pairs = zip(onset["p"] / onset["agents"], onset["q0"], strict=True)
    expected = np.array([getattr(theory.first_steps(alpha, q0), name) for alpha, q0 in pairs])
    deviation = (onset[name] - expected) / np.maximum(1, abs(expected))
    return worst_deviation(onset, deviation, p=_LEAST_P)


def _solver(dmft: pd.DataFrame, pool: bool) -> Evidence:
    solved, played = (dmft[dmft["source"] == source] for source in ("solver", "simulation"))
    pairs = played.merge(solved, on=["alpha", "q0"], suffixes=("", "_solver"))
    deviation = pairs["sigma"] / pairs["sigma_solver"] - 1
    errors = np.hypot(pairs["sigma_error"], pairs["sigma_error_solver"]) / pairs["sigma_solver"]
    if pool:  # each alpha is another market, so their errors average out
        groups = pairs["q0"]
        deviation = deviation.groupby(groups).mean()
        errors = (errors**2).groupby(groups).sum(skipna=False) ** 0.5 / groups.value_counts()
    # Equal windows need no stationary state.
    found = evidence(pairs, *worst(deviation, errors), agents=PAPER_SCALE["agents"])
    return found._replace(unsettled=0)


def claims(onset: pd.DataFrame, dmft: pd.DataFrame) -> Iterator[Claim]:
    above = dmft["alpha"] >= WELL_ABOVE
    for name, rows, quantity in (
        ("large", dmft[above], f"worst sigma / solver - 1, alpha >= {WELL_ABOVE}"),
        ("small", dmft[~above], f"sigma / solver - 1, mean over alpha < {WELL_ABOVE}, worst q0"),
    ):
        yield Claim(
            f"single_agent_{name}_alpha",
            "eq:singleagent, eq:results_of_appendix",
            f"The single-agent process gives sigma, at {name} alpha",
            quantity,
            0,
            0.02,
            "a little over 1/sqrt(N), with equal time windows",
            _solver(rows, pool=name == "small"),
            approximate=0.1,
        )
    for name, (symbol, (tolerance, reason)) in _FIRST_STEPS.items():
        yield Claim(
            f"first_steps_{name}",
            "sec:first",
            f"The closed form of {symbol}",
            "worst deviation (relative, where the value exceeds 1)",
            0,
            tolerance,
            reason,
            _first_step(onset, name),
        )
    large = onset[(onset["alpha"] >= max(16, onset["alpha"].max())) & (onset["q0"] == 0)]
    yield Claim(
        "c10_limit",
        "sec:first",
        "C_10 tends to 0 at large alpha (a misprint for -1)",
        "C_10 at the largest alpha, 16 or more, and q0 = 0",
        0,
        *FINITE_SIZE,
        evidence(large, *mean_and_error(large["c10"]), p=_LEAST_P),
    )
