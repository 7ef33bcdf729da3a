"""The paper's two statements on the other games, and known results that check those games."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.predictions import (
    BEYOND,
    EXPONENT,
    ROUGHLY,
    WELL_ABOVE,
    WELL_BELOW,
    plain,
    predicted,
)
from minority_game.pipeline.analysis.statistics import exponent, mean_and_error
from minority_game.pipeline.analysis.verdict import (
    Claim,
    Evidence,
    evidence,
    judged,
    worst_deviation,
)
from minority_game.studies.games.plan import NEAR_MINIMUM

_SCALE: dict[str, Any] = {"agents": 250, "window": 100}
_SMALL_MARKET = 0.05, "1/sqrt(N) at N = 400"
_CLEAR_OF_ALPHA_C = 1.25
_CITED = "cited from other work"


def _against(runs: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """Each run beside the other game on the same market."""
    return runs.merge(other, on=["agents", "alpha", "seed"], suffixes=("", "_other"))


def _sigma_ratio(pairs: pd.DataFrame, by: tuple[str, ...] = ("alpha",)) -> Evidence:
    return worst_deviation(pairs, pairs["sigma"] / pairs["sigma_other"] - 1, by, **_SCALE)


def _minimum(runs: pd.DataFrame) -> float:
    """The alpha of the lowest sigma, unless that is at an end of the range."""
    sigma = runs.groupby(runs["p"] / runs["agents"])["sigma"].mean()
    return float(sigma.idxmin()) if 0 < sigma.argmin() < len(sigma) - 1 else math.nan


def _location(runs: pd.DataFrame) -> Evidence:
    minima = [_minimum(own) for _, own in runs.groupby("seed")]
    return evidence(runs, *mean_and_error(minima), **_SCALE, alphas=5)


def _collapse(history: pd.DataFrame) -> Evidence:
    """Each N's log sigma against the curve through the other sizes, above the minimum."""
    parts = [history.iloc[:0].assign(gap=0.0)]
    for (agents, seed), own in history.groupby(["agents", "seed"]):
        others = history[(history["agents"] != agents) & (history["seed"] == seed)]
        curve = others.groupby("alpha")["sigma"].mean()
        if len(curve) > 1:
            x, y = np.log([curve.index, curve])
            between = np.interp(np.log(own["alpha"]), x, y, left=np.nan, right=np.nan)
            parts.append(own.assign(gap=np.log(own["sigma"]) - between))
    runs = pd.concat(parts).dropna(subset="gap")
    # Straight lines cannot follow the cusp at the minimum, so its neighbourhood is left out.
    runs = runs[~runs["alpha"].between(WELL_BELOW, WELL_ABOVE)]
    return worst_deviation(runs, runs["gap"], ("agents",), **_SCALE)


def _more_strategies(batch: pd.DataFrame, crowded_runs: pd.DataFrame) -> Iterator[Claim]:
    about: dict[str, Any] = {"origin": "literature", "hedge": f"{_CITED}, and qualitative"}
    about["finding"] = "More strategies per agent behave like two"
    for count, runs in batch[batch["strategies"] > 2].groupby("strategies"):
        crowded = crowded_runs[crowded_runs["strategies"] == count]
        yield Claim(
            f"strategies_crowding_S={count}",
            "before eq:online",
            f"S = {count} behaves like S = 2: sigma ~ alpha^(-1/2) at small alpha",
            f"fitted power, alpha <= {crowded['alpha'].max():g}",
            -0.5,
            *EXPONENT,
            evidence(crowded, *exponent(crowded, crowded["sigma"]), p=25, window=_SCALE["window"]),
            approximate=ROUGHLY / 2,
            **about,
        )
        seeds = [own.sort_values("alpha")["sigma"] for _, own in runs.groupby("seed")]
        # A curve that is still falling at the largest alpha has not shown its minimum.
        depths = [
            min(sigma.iloc[0], 1) - sigma.min() if sigma.argmin() < len(sigma) - 1 else math.nan
            for sigma in seeds
        ]
        yield Claim(
            f"strategies_minimum_S={count}",
            "before eq:online",
            f"S = {count} behaves like S = 2: sigma has a minimum, better than random trading",
            "depth of the minimum under 1, and under sigma at the smallest alpha",
            0,
            *_SMALL_MARKET,
            evidence(runs, *mean_and_error(depths), **_SCALE, alphas=8),
            relation=">",
            **about,
        )


def _online_checks(online: pd.DataFrame) -> Iterator[Claim]:
    above = online[online["alpha"] >= WELL_ABOVE]
    cold, warm = above[above["temperature"] == 0], above[above["temperature"] > 0]
    scope = f"alpha >= {WELL_ABOVE}"
    for name in ("c", "phi"):
        found = worst_deviation(cold, cold[name] - predicted(cold, name), **_SCALE)
        statement = f"Above alpha_c, the on-line game has the batch game's {name}"
        quantity = f"worst {name} - theory, {scope}"
        yield Claim(f"online_{name}", BEYOND, statement, quantity, 0, *_SMALL_MARKET, found, 0.1)
    yield Claim(
        "online_sigma",
        BEYOND,
        "On-line, sigma^2 is close to (1 + c) / 2(1 + k)^2 + (1 - c) / 2",
        f"worst sigma / formula - 1, {scope}",
        0,
        *_SMALL_MARKET,
        worst_deviation(cold, cold["sigma"] / predicted(cold, "sigma_online") - 1, **_SCALE),
        approximate=ROUGHLY,
    )
    pairs, by = _against(warm, cold), ("alpha", "temperature")
    for name, quantity, found in (
        ("c", "c(T) - c(0)", worst_deviation(pairs, pairs["c"] - pairs["c_other"], by, **_SCALE)),
        ("sigma", "sigma(T) / sigma(0) - 1", _sigma_ratio(pairs, by)),
    ):
        statement = f"On-line and above alpha_c, {name} does not depend on T"
        quantity = f"worst {quantity}, {scope}"
        yield Claim(f"thermal_{name}", BEYOND, statement, quantity, 0, *_SMALL_MARKET, found, 0.1)


def _minimum_claim(name: str, where: str, statement: str, runs: pd.DataFrame) -> Claim:
    reason = "the step of the grid in alpha, over which a small market rounds the minimum"
    quantity = "alpha of the lowest sigma"
    claim = Claim(name, where, statement, quantity, theory.alpha_c(), 0.1, reason, _location(runs))
    return claim._replace(origin="literature")


def _real_history(name: str, rules: str, runs: pd.DataFrame) -> Iterator[Claim]:
    source = "Savit, Manuca and Riolo"
    yield Claim(
        f"{name}_collapse",
        source,
        f"With {rules}, sigma depends on 2^M / N alone",
        "mean log(sigma / curve of the other sizes), worst N, away from the minimum",
        0,
        *_SMALL_MARKET,
        _collapse(runs),
        approximate=ROUGHLY,
        origin="literature",
    )
    statement = f"With {rules}, sigma is lowest near alpha_c"
    yield _minimum_claim(f"{name}_minimum", source, statement, runs)


def _many_strategies(online: pd.DataFrame) -> Iterator[Claim]:
    alpha, count = online["p"] / online["agents"], online["strategies"]
    runs = online[alpha >= _CLEAR_OF_ALPHA_C * theory.alpha_c(strategies=count)]
    state = theory.stationary(runs["p"] / runs["agents"], strategies=runs["strategies"])
    for name, quantity, deviation in (
        ("c", "c - theory", runs["c"] - state.c),
        ("phi", "phi - theory", runs["phi"] - state.phi),
        ("sigma", "sigma / theory - 1", runs["sigma"] / state.sigma_online - 1),
    ):
        yield Claim(
            f"strategies_theory_{name}",
            BEYOND,
            f"On-line with more than two strategies, the stationary theory gives {name}",
            f"worst {quantity}, from {_CLEAR_OF_ALPHA_C} times each alpha_c on",
            0,
            *_SMALL_MARKET,
            worst_deviation(runs, deviation, ("alpha", "strategies"), **_SCALE),
            approximate=ROUGHLY,
            origin="literature",
            finding="The stationary theory extends to more strategies",
        )


def _mixed(markets: pd.DataFrame) -> Iterator[Claim]:
    runs = markets.dropna(subset="gain_theory")
    for name, words, quantity, deviation in (
        ("gain", "each group's gain", "gain - theory", runs["gain"] - runs["gain_theory"]),
        ("sigma", "sigma", "sigma / theory - 1", runs["sigma"] / runs["sigma_theory"] - 1),
    ):
        yield Claim(
            f"mixed_{name}",
            BEYOND,
            f"In a market of several groups, the theory gives {words}",
            f"worst {quantity}",
            0,
            *_SMALL_MARKET,
            worst_deviation(runs, deviation, ("agents", "group"), agents=200, steps=200),
            approximate=ROUGHLY,
            origin="ours",
            finding="The stationary theory extends to a market of several groups",
        )


def _claims(runs: pd.DataFrame, sign: pd.DataFrame, crowded: pd.DataFrame) -> Iterator[Claim]:
    online = runs.query("game == 'online' and information == 'random'")
    pairs = _against(online[online["temperature"] == 0], plain(runs))
    yield Claim(
        "batch_equals_online",
        "before eq:batch",
        "Batch and on-line volatility nearly agree",
        "worst on-line sigma / batch sigma - 1, over all alphas",
        0,
        *_SMALL_MARKET,
        _sigma_ratio(pairs),
        approximate=ROUGHLY,
        origin="literature",
        hedge=_CITED,
    )
    yield from _more_strategies(runs[runs["game"] == "batch"], crowded)
    yield from (claim._replace(origin="literature") for claim in _online_checks(online))
    for temperature, own in online[online["alpha"].between(*NEAR_MINIMUM)].groupby("temperature"):
        statement = f"On-line at T = {temperature:g}, sigma is lowest at alpha_c"
        claim = _minimum_claim(f"thermal_alpha_c_T={temperature:g}", BEYOND, statement, own)
        yield claim._replace(finding="On-line, sigma is lowest at alpha_c at any temperature")
    yield from _real_history("history", "real history", runs[runs["information"] == "history"])
    yield from _real_history("sign", "real history and the sign payoff", sign)


def claims(
    game_runs: pd.DataFrame,
    more: pd.DataFrame,
    sign: pd.DataFrame,
    crowded: pd.DataFrame,
    strategies: pd.DataFrame | None = None,
    mixed: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The rule files of earlier releases lack the last two."""
    found = list(_claims(pd.concat([game_runs, more], ignore_index=True), sign, crowded))
    if strategies is not None and mixed is not None:
        found += [*_many_strategies(strategies), *_mixed(mixed)]
    return judged("The other games", found)
