"""Claims about q_c, and the checks of the experiment that tests them."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.predictions import BEYOND, LEAST_P, ROUGHLY, at_small_alpha
from minority_game.pipeline.analysis.statistics import (
    exponent,
    mean_and_error,
    over_seeds,
    smaller_half,
)
from minority_game.pipeline.analysis.verdict import (
    Claim,
    Evidence,
    evidence,
    judged,
    worst,
    worst_deviation,
)
from minority_game.studies.switch.plan import MAP_BELOW
from minority_game.theory.calm_state import scaled_variance

_TOLERANCE = 0.025, "a tenth of q_c"
_LEAST_STEPS, _SHORT_STEPS = 250, 50


def _against(runs: pd.DataFrame, usual: pd.DataFrame) -> Evidence:
    """The worst gap between the switch of these runs and that of the usual ones."""
    own, other = (
        over_seeds(runs, ["alpha", "p"], ["switch"]),
        over_seeds(usual, ["alpha"], ["switch"]),
    )
    pairs = own.merge(other, on="alpha", suffixes=("", "_usual"))
    errors = np.hypot(pairs["switch_error"], pairs["switch_error_usual"])
    return evidence(runs, *worst(pairs["switch"] - pairs["switch_usual"], errors))


def _checks(runs: pd.DataFrame, usual: pd.DataFrame) -> Iterator[Claim]:
    others = runs.drop(usual.index)
    sizes, solved = (others[others["start"] == start] for start in ("uniform", "solver"))
    shift = usual["switch"] - usual["switch_short"]
    for name, statement, quantity, found in (
        (
            "steps",
            "does not depend on the length of the runs",
            "long runs - short runs",
            worst_deviation(usual, shift, ("alpha",), steps=_LEAST_STEPS),
        ),
        ("size", "does not depend on p", "other p - usual p", _against(sizes, usual)),
        (
            "solver",
            "is the same at N = infinity",
            "solver - simulation, both with short runs",
            _against(solved, usual.assign(switch=usual["switch_short"])),
        ),
    ):
        statement, quantity = f"The switch {statement}", f"worst {quantity}"
        claim = Claim(f"switch_{name}", BEYOND, statement, quantity, 0, *_TOLERANCE, found)
        yield claim._replace(origin="ours", finding="The switch is not an effect of finite size")
    fitted = smaller_half(usual)
    power = evidence(fitted, *exponent(fitted, fitted["switch"]), p=LEAST_P, alphas=3)
    yield Claim(
        "switch_falls",
        BEYOND,
        "The switch keeps falling with alpha",
        "its fitted power of alpha, over the smaller half of the alphas",
        0,
        0.05,
        "a smaller power could be the approach to a constant",
        at_small_alpha(fitted, power),
        relation=">",
        origin="ours",
    )


def _map(name: str, runs: pd.DataFrame, scope: str) -> Claim:
    deviation = runs["switch_short"] / theory.switch(runs["p"] / runs["agents"]) - 1
    found = worst_deviation(runs, deviation, ("alpha",), p=LEAST_P, steps=_SHORT_STEPS)
    return Claim(
        name,
        BEYOND,
        "A map of one variable gives the switch",
        f"worst switch / map - 1 in short runs, {scope}",
        0,
        0.1,
        "a tenth of the value, as for q_c",
        at_small_alpha(runs, found),
        approximate=ROUGHLY,
        origin="ours",
    )


def _claims(switch_runs: pd.DataFrame, more: pd.DataFrame, deeper: pd.DataFrame) -> Iterator[Claim]:
    usual = switch_runs[switch_runs["p"] == switch_runs.attrs["config"]["switch"]["p"]]
    smallest = usual[usual["alpha"] == usual["alpha"].min()]
    relations: dict[str, Any] = {"q_c_bounds": "<=", "q_c_switch": "<"}
    for name, start, statement in (
        ("q_c_exists", "prepared", "The high-volatility state exists up to q_c"),
        ("q_c_bounds", "uniform", "From a start above q_c, the oscillation is never reached"),
        (
            "q_c_switch",
            "uniform",
            "From a uniform start, the oscillation is reached only well below q_c",
        ),
    ):
        runs = smallest[smallest["start"] == start]
        value, scatter = mean_and_error(runs["switch"])
        error = math.hypot(scatter, runs["resolution"].max() / math.sqrt(12))
        yield Claim(
            name,
            BEYOND if name == "q_c_switch" else "eq:transcendental",
            statement,
            f"switch from a {start} start, at the smallest alpha",
            theory.q_c(),
            *_TOLERANCE,
            at_small_alpha(runs, evidence(runs, value, error, p=LEAST_P, steps=_LEAST_STEPS)),
            approximate=ROUGHLY * theory.q_c(),
            relation=relations.get(name, "="),
            # The paper derives only that the state needs q0 < q_c, and does not claim the converse.
            origin="ours" if name == "q_c_switch" else "paper",
        )
    uniform = usual[usual["start"] == "uniform"]
    yield from _checks(switch_runs, uniform)
    both = pd.concat([uniform, more], ignore_index=True)
    yield _map("switch_map", both[both["alpha"] <= MAP_BELOW], f"alpha <= {MAP_BELOW}")
    yield _map("switch_map_deeper", deeper, "at a smaller alpha than all other runs")


def _third_regime(profile: pd.DataFrame) -> Claim:
    alpha = float(profile["alpha"].iloc[0])
    low, high = theory.switch(alpha) or math.inf, theory.calm_threshold(alpha) or 0
    runs = profile[profile["q0"].between(1.2 * low, 0.9 * high)]
    ratios = np.log10(runs["sigma"] / np.sqrt(alpha * scaled_variance(alpha))).groupby(runs["q0"])
    error = worst(ratios.mean(), ratios.sem())[1]
    return Claim(
        "calm_unstable",
        BEYOND,
        "Between the switch and a second threshold, the calm state is unstable",
        "least log10 of sigma over that of the calm state, between the two",
        0,
        1,
        "ten times the calm state's sigma",
        at_small_alpha(
            profile, evidence(runs, ratios.mean().min(), error, p=LEAST_P, steps=_LEAST_STEPS)
        ),
        relation=">",
        origin="ours",
    )


def claims(
    switch_runs: pd.DataFrame,
    more: pd.DataFrame,
    deeper: pd.DataFrame,
    profile: pd.DataFrame | None = None,
) -> pd.DataFrame:
    third = [] if profile is None else [_third_regime(profile)]
    return judged("The critical valuation", [*_claims(switch_runs, more, deeper), *third])
