"""Claims about the limit alpha -> 0."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.predictions import (
    EXPONENT,
    FINITE_SIZE,
    LEAST_P,
    ROUGHLY,
    at_small_alpha,
)
from minority_game.pipeline.analysis.statistics import (
    at_alpha_zero,
    exponent,
    larger_half,
    mean_and_error,
    over_seeds,
    smaller_half,
)
from minority_game.pipeline.analysis.verdict import (
    Claim,
    Evidence,
    evidence,
    judged,
    shortcomings,
    worst_deviation,
)
from minority_game.studies.limit.tables import is_volatile

_PREFACTOR = 0.05, "p is held fixed as alpha falls, which leaves corrections of a few per cent"
# The paper takes p to infinity first, and its Lambda still depends strongly on a smaller p.
_P_FOR_LAMBDA = 400
_SCALE: dict[str, Any] = {"p": LEAST_P, "window": 250}


def _limit(
    runs: pd.DataFrame, estimate: tuple[float, float], earlier: float = np.nan, **least: float
) -> Evidence:
    found = evidence(runs, *estimate, **(_SCALE | least), alphas=4)
    return at_small_alpha(runs, found)._replace(earlier=earlier)


def _extrapolated(runs: pd.DataFrame, values: pd.Series) -> Evidence:
    return _limit(runs, at_alpha_zero(runs, values))


def _prepared(runs: pd.DataFrame, values: pd.Series) -> Evidence:
    """A prepared run is stationary within a few steps, and its Lambda falls like sqrt(alpha)."""
    return _limit(runs, at_alpha_zero(runs, values), window=20)


def _at_smallest(runs: pd.DataFrame, values: pd.Series) -> Evidence:
    """For what does not follow sqrt(alpha), and so cannot be extrapolated in it."""
    last, first = (runs["alpha"] == end for end in (runs["alpha"].min(), runs["alpha"].max()))
    return _limit(runs, mean_and_error(values[last]), values[first].mean())


def _slope(runs: pd.DataFrame, farther: pd.DataFrame) -> Evidence:
    """The power of alpha that sigma follows. `farther` are runs at larger alpha."""
    return _limit(runs, exponent(runs, runs["sigma"]), exponent(farther, farther["sigma"])[0])


def _power(q0: float, found: Evidence, branch: str, power: float, where: str) -> Claim:
    return Claim(
        f"{branch}_exponent_q0={q0:g}",
        where,
        f"On the {branch}-volatility branch, sigma ~ alpha^({power:g})",
        f"fitted power at the smallest alphas, q0 = {q0:g}",
        power,
        *EXPONENT,
        found,
        approximate=ROUGHLY / 2,
    )


def _range(runs: pd.DataFrame, estimate: Callable[..., Evidence]) -> str:
    """What kind of number an estimate is."""
    if estimate in (_extrapolated, _prepared):
        return "extrapolated to alpha = 0"
    alphas = smaller_half(runs)["alpha"]
    low, high = (np.format_float_positional(x) for x in (alphas.min(), alphas.max()))
    return (
        f"at alpha = {low}"
        if estimate is _at_smallest
        else f"averaged over alpha = {low} to {high}"
    )


def _law(name: str, where: str, statement: str, q0: float, found: Evidence, at: str) -> Claim:
    quantity = f"law / sigma {at}, q0 = {q0:g}"
    return Claim(f"{name}_q0={q0:g}", where, statement, quantity, 1, *_PREFACTOR, found, ROUGHLY)


def _from_width(
    q0: float, runs: pd.DataFrame, width: str, estimate: Callable[..., Evidence]
) -> Iterator[Claim]:
    """eq:transcendental and eq:ficklephi, with the paper's Lambda or with our repair of it."""
    is_ours = width == "width"
    scaled, phi0 = theory.volatile_state(q0, runs[width].to_numpy(float))
    scaled, phi0 = np.nan_to_num(scaled, nan=0), np.nan_to_num(phi0, nan=1)  # no such state
    tag, what = ("_repaired", "the independent part of Lambda") if is_ours else ("", "Lambda")
    start = "From a blank start" if q0 == 0 else "For q0 > 0"
    follows = f"{start}, {{}} of the oscillating state follows from {what}"
    about: dict[str, Any] = {
        "origin": "ours" if is_ours else "paper",
        "hedge": "" if is_ours else "rests on its postulate, and on a Gaussian guess",
    }

    def found_for(values: pd.Series) -> Evidence:
        found = estimate(runs, values)
        lacking = "" if is_ours else shortcomings(runs, p=_P_FOR_LAMBDA)
        return found._replace(lacking=found.lacking or lacking)

    found = found_for(scaled / (runs["sigma"] * (runs["p"] / runs["agents"]) ** 0.5))
    statement = f"sigma follows from {what}"
    claim = _law(
        f"transcendental{tag}", "eq:transcendental", statement, q0, found, _range(runs, estimate)
    )
    yield claim._replace(finding=follows.format("sigma"), **about)
    yield Claim(
        f"phi0{tag}_q0={q0:g}",
        "eq:ficklephi",
        f"phi0 follows from {what}",
        f"phi - law {_range(runs, estimate)}, q0 = {q0:g}",
        0,
        *_PREFACTOR,
        found_for(runs["phi"] - phi0),
        approximate=0.1,
        finding=follows.format("phi"),
        **about,
    )


def _high_branch(q0: float, runs: pd.DataFrame) -> Iterator[Claim]:
    found = _slope(smaller_half(runs), larger_half(runs))
    yield _power(q0, found, "high", -0.5, "eq:transcendental")
    if q0 == 0:
        law = theory.sigma_high(runs["p"] / runs["agents"], runs["phi"])
        found = _extrapolated(runs, law / runs["sigma"])
        claim = _law(
            "high_law",
            "eq:simplesigma",
            "sigma follows from phi0",
            q0,
            found,
            _range(runs, _extrapolated),
        )
        yield claim._replace(finding="On the high-volatility branch, sigma follows from phi0")
    correlation = (1 - (runs["width"] / runs["width_total"]) ** 2).clip(lower=0) ** 0.5
    yield Claim(
        f"postulate_q0={q0:g}",
        "before eq:almostfinalsigma",
        "The steady part of q is independent of the oscillation",
        f"size of their correlation {_range(runs, _at_smallest)}, q0 = {q0:g}",
        0,
        0.1,
        "such a correlation would explain 1 % of Lambda^2",
        _at_smallest(runs, correlation),
        approximate=ROUGHLY,
        hedge="a postulate, which it adopts for the time being",
    )
    yield from _from_width(q0, runs, "width_total", _at_smallest)
    yield from _from_width(q0, runs, "width", _extrapolated)


def _g_at_zero(runs: pd.DataFrame, calm: pd.DataFrame | None) -> Evidence:
    """The fickle share alpha is spread over a width alpha L in q, so g falls as 1 / L.

    That is too slow to extrapolate from a full game. But at any fixed q0 the game becomes that of
    its fickle agents as alpha falls, and so those runs carry the line on.
    """
    if (
        calm is None
        or (small := calm[(calm["alpha"] < runs["alpha"].min()) & (calm["p"] >= 100)]).empty
    ):
        return _limit(runs, (np.nan, np.nan))
    points = over_seeds(pd.concat([runs, small.dropna(subset="g")]), ["alpha", "p"], ["g"])

    def intercept(own: pd.DataFrame) -> tuple[float, float]:
        weights = np.linalg.pinv(np.vander(-1 / np.log(np.pi * own["alpha"]), 2))[1]
        return weights @ own["g"], float(np.linalg.norm(weights * own["g_error"]))

    value, scatter = intercept(points)
    return _limit(runs, (value, np.hypot(scatter, intercept(smaller_half(points))[0] - value)))


def _low_branch(
    q0: float, runs: pd.DataFrame, farther: pd.DataFrame, calm: pd.DataFrame | None
) -> Iterator[Claim]:
    alpha = runs["p"] / runs["agents"]
    kappa = (1 - runs["phi"]) / alpha
    yield _power(q0, _slope(runs, farther), "low", 0.5, "eq:simplesigmafrozen")
    slope, error = exponent(runs, kappa)
    yield Claim(
        f"kappa_exists_q0={q0:g}",
        "fig. 6",
        "(1 - phi) / alpha stays finite as alpha tends to 0",
        f"its fitted power of 1 / alpha at the smallest alphas, q0 = {q0:g}",
        0,
        0.05,
        "a tenth of the power 1/2 with which the continued theory diverges",
        _limit(runs, (-slope, error)),
        relation="<=",
    )
    law, at = theory.sigma_low(alpha, kappa) / runs["sigma"], _range(runs, _mean)
    claim = _law(
        "low_law", "eq:simplesigmafrozen", "sigma follows from kappa", q0, _mean(runs, law), at
    )
    yield claim._replace(
        finding="On the low-volatility branch, sigma follows from kappa",
        hedge="stated as the leading order in alpha, though it expects the law to be low",
    )
    yield Claim(
        f"g_vanishes_q0={q0:g}",
        "before eq:simplesigmafrozen",
        "The response g of the frozen state tends to 0",
        f"G(1) = 2 P(0), extrapolated in 1 / L with the game of the fickle agents, q0 = {q0:g}",
        0,
        0.1,
        "that g would change the law by 5 %",
        _g_at_zero(runs, calm),
        approximate=0.5,
    )
    yield Claim(
        f"fickle_oscillate_q0={q0:g}",
        "before eq:cond_froz_new",
        "On the low-volatility branch, the fickle agents oscillate",
        f"d / (1 - phi) {at}, q0 = {q0:g}",
        1,
        *_PREFACTOR,
        _mean(runs, runs["d"] / (1 - runs["phi"])),
        approximate=ROUGHLY,
        hedge="an approximation, which it blames for the law's shortfall",
    )
    corrected = _mean(runs, law * 2 / (2 - runs["g"]))
    statement = "With the measured g, sigma = sqrt(2 kappa alpha) / (2 - g)"
    yield _law(
        "low_law_with_g", "before eq:simplesigmafrozen", statement, q0, corrected, at
    )._replace(finding="On the low-volatility branch, sigma follows from kappa and g")


def _mean(runs: pd.DataFrame, values: pd.Series) -> Evidence:
    """Over the smaller half of the alphas, for what scatters more than it drifts."""
    near, far = smaller_half(runs), larger_half(runs)
    by_seed = values[near.index].groupby(near["seed"]).mean()
    return _limit(runs, mean_and_error(by_seed), values[far.index].mean())


def _reach(found: Evidence) -> float:
    return abs(found.measured) + 2 * found.error


def _claims(
    runs: pd.DataFrame, prepared: pd.DataFrame, frozen: pd.DataFrame, calm: pd.DataFrame | None
) -> Iterator[Claim]:
    smallest = runs[runs["alpha"] == runs["alpha"].min()]
    found = worst_deviation(smallest, smallest["c"] + smallest["d"] - 1, **_SCALE)
    yield Claim(
        "frozen_or_oscillating",
        "after eq:condition_oscill",
        "Near alpha = 0, c + d = 1",
        "worst c + d - 1 at the smallest alpha",
        0,
        *FINITE_SIZE,
        at_small_alpha(smallest, found),
        approximate=0.05,
        hedge="used as an approximation",
    )
    volatile = [(q0, own) for q0, own in runs.groupby("q0") if is_volatile(own)]
    # A branch without runs still lists its claims, as undecided.
    for q0, own in volatile or [(0, runs.iloc[:0])]:
        yield from _high_branch(q0, own)
    starts = [(q0, own) for q0, own in prepared.groupby("q0") if q0 not in dict(volatile)]
    pairs = [list(_from_width(q0, own, "width_total", _prepared)) for q0, own in starts]
    yield from (sigma for sigma, _ in pairs)
    for _, phi in sorted(pairs, key=lambda pair: -_reach(pair[1].evidence))[:1]:
        yield phi._replace(name="phi0_prepared", quantity=f"worst {phi.quantity}")
    for q0, own in frozen.groupby("q0"):
        yield from _low_branch(q0, own, larger_half(runs[runs["q0"] == q0]), calm)


def claims(
    limit_runs: pd.DataFrame,
    prepared: pd.DataFrame,
    frozen: pd.DataFrame,
    calm: pd.DataFrame | None = None,
) -> pd.DataFrame:
    return judged("Small alpha", _claims(limit_runs, prepared, frozen, calm))
