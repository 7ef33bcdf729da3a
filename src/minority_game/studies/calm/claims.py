"""Our claims about the calm state."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.predictions import BEYOND, FINITE_SIZE, LEAST_P, ROUGHLY
from minority_game.pipeline.analysis.statistics import mean_and_error, over_seeds
from minority_game.pipeline.analysis.verdict import (
    Claim,
    Evidence,
    evidence,
    judged,
    worst,
    worst_deviation,
)
from minority_game.theory.calm_state import scaled_variance

_LAW_BELOW = 1e-4
_SCALE: dict[str, Any] = {"p": LEAST_P, "steps": 1000}
_FEW_AGENTS = 0.1, "1/sqrt(p) for the hundred agents who move"


def _against(runs: pd.DataFrame, usual: pd.DataFrame) -> Evidence:
    own, other = (over_seeds(rows, ["alpha", "p"], ["log"]) for rows in (runs, usual))
    pairs = own.merge(other, on="alpha", suffixes=("", "_usual"))
    errors = np.hypot(pairs["log_error"], pairs["log_error_usual"])
    return evidence(runs, *worst(pairs["log"] - pairs["log_usual"], errors), **_SCALE)


def _limit(runs: pd.DataFrame) -> Iterator[Claim]:
    last = runs[(runs["q0"].abs() == runs["q0"].abs().max()) & (runs["alpha"] < theory.alpha_c())]
    least: dict[str, Any] = {"agents": 2000, "q0": 20, "window": 5000}
    for name, statement, deviation, tolerance in (
        (
            "c",
            "c follows from a linear program",
            last["c"] - theory.calm(last["alpha"]).c,
            FINITE_SIZE,
        ),
        (
            "kappa",
            "p agents are fickle",
            last["kappa"] - 1,
            (0.05, "five of a hundred fickle agents"),
        ),
    ):
        yield Claim(
            f"calm_{name}",
            BEYOND,
            f"From a strong bias, {statement}",
            f"worst {name} - theory at the largest q0",
            0,
            *tolerance,
            worst_deviation(last, deviation, **least),
            approximate=ROUGHLY,
            finding="The calm state solves a linear program",
        )


def _volatility(table: pd.DataFrame) -> Iterator[Claim]:
    table = table.assign(log=np.log(table["scaled_variance"].clip(lower=1e-9)) / 2)
    small, full = (table[table["source"] == source] for source in ("small", "full"))
    usual = small[small["p"] == table.attrs["config"]["calm"]["small"]["p"]]
    others = small[small["p"] >= 100].drop(usual.index, errors="ignore")
    for name, statement, quantity, runs in (
        ("calm_small_game", "has the sigma of the full game", "full / small game", full),
        ("calm_small_size", "does not depend on p", "other p from 100 up / usual p", others),
    ):
        yield Claim(
            name,
            BEYOND,
            f"The game of the fickle agents {statement}",
            f"worst log of the ratio of sigma, {quantity}",
            0,
            *_FEW_AGENTS,
            _against(runs, usual),
            approximate=ROUGHLY,
            finding="A game of p agents gives the calm state's sigma",
        )
    deep = usual[usual["alpha"] <= _LAW_BELOW]
    deviation = (deep["scaled_variance"] / scaled_variance(deep["alpha"])) ** 0.5 - 1
    yield Claim(
        "calm_law",
        BEYOND,
        "In the calm state, sigma^2 is alpha (2 + L) / 6, with L = ln(1 / pi alpha)",
        f"worst sigma / law - 1 in the small game, alpha <= {_LAW_BELOW}",
        0,
        0.05,
        "about 1/sqrt(p) at p = 300",
        worst_deviation(deep, deviation, ("alpha",), **_SCALE, alphas=3),
        approximate=ROUGHLY,
    )
    seeds = [own for _, own in deep.groupby("seed") if len(own) > 1]
    slopes = [np.polyfit(-np.log(own["alpha"]), own["scaled_variance"], 1)[0] for own in seeds]
    yield Claim(
        "calm_grows",
        BEYOND,
        "In the calm state, sigma^2 / alpha keeps growing as alpha falls",
        f"its slope in ln(1 / alpha) in the small game, alpha <= {_LAW_BELOW}",
        0,
        0.05,
        "a smaller slope could be the approach to a constant",
        evidence(deep, *mean_and_error(slopes), **_SCALE, alphas=3),
        relation=">",
    )


def claims(runs: pd.DataFrame, volatility: pd.DataFrame) -> pd.DataFrame:
    found = (*_limit(runs), *_volatility(volatility))
    return judged("The calm state", (claim._replace(origin="ours") for claim in found))
