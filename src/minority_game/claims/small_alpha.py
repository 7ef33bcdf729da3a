"""Claims about the limit alpha -> 0."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.claims.reference import FINITE_SIZE, LEAST_P, ROUGHLY, at_small_alpha
from minority_game.claims.verdict import Claim, Evidence, evidence, worst_deviation
from minority_game.tables.derived import is_volatile
from minority_game.tables.statistics import at_alpha_zero, exponent, smaller_half

_EXPONENT = 0.05, "a tenth of the predicted power"
_PREFACTOR = 0.05, "p is held near 100 as alpha falls, which leaves corrections of a few per cent"


def _limit(runs: pd.DataFrame, estimate: tuple[float, float]) -> Evidence:
    return at_small_alpha(runs, evidence(runs, *estimate, p=LEAST_P, window=250, alphas=4))


def _power(q0: float, runs: pd.DataFrame, branch: str, power: float, where: str) -> Claim:
    fitted = smaller_half(runs)
    return Claim(
        f"{branch}_exponent_q0={q0:g}",
        where,
        f"On the {branch}-volatility branch, sigma ~ alpha^({power:g})",
        f"fitted power over the smaller half of the alphas, q0 = {q0:g}",
        power,
        *_EXPONENT,
        _limit(runs, exponent(fitted, fitted["sigma"])),
        approximate=ROUGHLY / 2,
    )


def _law(name: str, where: str, statement: str, q0: float, found: Evidence) -> Claim:
    quantity = f"law / sigma at alpha = 0, q0 = {q0:g}"
    return Claim(f"{name}_q0={q0:g}", where, statement, quantity, 1, *_PREFACTOR, found, ROUGHLY)


def _high_branch(q0: float, runs: pd.DataFrame) -> Iterator[Claim]:
    alpha = runs["p"] / runs["agents"]
    yield _power(q0, runs, "high", -0.5, "eq:transcendental")
    if q0 == 0:
        law = np.vectorize(theory.sigma_high, otypes=[float])(alpha, runs["phi"])
        found = _limit(runs, at_alpha_zero(runs, law / runs["sigma"]))
        yield _law("high_law", "eq:simplesigma", "sigma follows from phi0", q0, found)
    states = [theory.volatile_state(q0, width) or (0.0, 1.0) for width in runs["width"]]
    scaled, phi0 = np.array(states).reshape(-1, 2).T
    found = _limit(runs, at_alpha_zero(runs, scaled / (runs["sigma"] * alpha**0.5)))
    yield _law("transcendental", "eq:transcendental", "sigma follows from Lambda", q0, found)
    yield Claim(
        f"phi0_q0={q0:g}",
        "eq:ficklephi",
        "phi0 follows from Lambda",
        f"phi - law at alpha = 0, q0 = {q0:g}",
        0,
        0.05,
        _PREFACTOR[1],
        _limit(runs, at_alpha_zero(runs, runs["phi"] - phi0)),
        approximate=0.1,
    )


def _low_branch(q0: float, runs: pd.DataFrame) -> Iterator[Claim]:
    alpha, fitted = runs["p"] / runs["agents"], smaller_half(runs)
    kappa = (1 - runs["phi"]) / alpha
    yield _power(q0, runs, "low", 0.5, "eq:simplesigmafrozen")
    slope, error = exponent(fitted, kappa[fitted.index])
    yield Claim(
        f"kappa_exists_q0={q0:g}",
        "fig. 6",
        "(1 - phi) / alpha stays finite as alpha tends to 0",
        f"its fitted power of 1 / alpha over the smaller half of the alphas, q0 = {q0:g}",
        0,
        0.05,
        "a tenth of the power 1/2 with which the continued theory diverges",
        _limit(runs, (-slope, error)),
        relation="<=",
    )
    law = np.vectorize(theory.sigma_low, otypes=[float])(alpha, kappa)
    found = _limit(runs, at_alpha_zero(runs, law / runs["sigma"]))
    yield _law("low_law", "eq:simplesigmafrozen", "sigma follows from kappa", q0, found)


def claims(limit_runs: pd.DataFrame) -> Iterator[Claim]:
    smallest = limit_runs[limit_runs["alpha"] == limit_runs["alpha"].min()]
    found = worst_deviation(smallest, smallest["c"] + smallest["d"] - 1, p=LEAST_P, window=250)
    yield Claim(
        "frozen_or_oscillating",
        "after eq:condition_oscill",
        "Near alpha = 0, c + d = 1",
        "worst c + d - 1 at the smallest alpha",
        0,
        *FINITE_SIZE,
        at_small_alpha(smallest, found),
        approximate=0.05,
    )
    by_q0 = list(limit_runs.groupby("q0"))
    for branch, volatile, stand_in in ((_high_branch, True, 0), (_low_branch, False, 1)):
        # A branch without runs still lists its claims, as undecided.
        own = [(q0, runs) for q0, runs in by_q0 if is_volatile(runs) == volatile]
        for q0, runs in own or [(stand_in, limit_runs.iloc[:0])]:
            yield from branch(q0, runs)
