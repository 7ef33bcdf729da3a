"""This module judges the claims about the critical valuation q_c, and checks their experiment.

N agents react to p possible values of the information, alpha is p / N, and sigma is the volatility.
The "switch" is the agents' initial valuation q0 below which a game oscillates, and the paper's
oscillating state exists up to q0 = q_c. A large q0 leads to the calm state, in which few agents
change strategy. The "map" is a recursion in one variable that predicts the switch at small alpha.

Each row of `bisections` is one search for the switch on a grid of q0 with the spacing `resolution`.
Its result is `switch` with long runs and `switch_short` with short ones. Its `start` is "uniform"
if all agents begin at q0, "prepared" if they begin inside the oscillation, and "solver" for the
theory at N = infinity. The usual p is the one that the config sets for this study.

A `Claim` compares its `Evidence`, a measured value with a standard error, with `predicted`, to
within `tolerance` or the wider `approximate`. `worst_deviation` averages over the seeds at each
point (each alpha and q0, unless `by` says otherwise), and takes the point farthest from zero. Runs
that fall short of a `min_...` keyword leave the claim undecided. `ROUGHLY` is the relative miss
that still counts as approximate.

`evidence(runs, value, error)` builds an `Evidence`, and `require_small_alpha` leaves its claim
undecided unless the runs reach a small enough alpha. A claim's `where` is its place in the paper,
and its `origin` says whether the paper or this project makes it. `is_extreme` marks a quantity that
is the worst of many points, and so is reported as a bound. Claims with the same `finding` count as
one result.
"""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.predictions import (
    MIN_P_AT_SMALL_ALPHA,
    NOT_IN_PAPER,
    ROUGHLY,
    require_small_alpha,
)
from minority_game.pipeline.analysis.statistics import (
    fit_power_of_alpha,
    mean_and_error,
    over_seeds,
    smaller_alpha_half,
)
from minority_game.pipeline.analysis.verdict import (
    Claim,
    Evidence,
    Origin,
    Relation,
    Tolerance,
    evidence,
    judged,
    worst,
    worst_deviation,
)
from minority_game.studies.switch.plan import MAX_ALPHA_OF_MAP_TEST
from minority_game.theory.calm_state import scaled_variance

_SWITCH_TOLERANCE = Tolerance(value=0.025, reason="a tenth of q_c")
_MIN_STEPS = 250
_MIN_STEPS_FOR_MAP = 50


def _q_c_claims(bisections: pd.DataFrame) -> Iterator[Claim]:
    """Yields the claims that compare the switch at the smallest alpha with the paper's q_c."""
    at_smallest_alpha = bisections[bisections["alpha"] == bisections["alpha"].min()]

    def compare_with_q_c(
        *, name: str, where: str, statement: str, start: str, relation: Relation, origin: Origin
    ) -> Claim:
        """Returns the claim that the switch from this `start` stands in `relation` to q_c.

        "<=" allows an excess of one tolerance, and "<" needs a shortfall of more than that.
        """
        runs = at_smallest_alpha[at_smallest_alpha["start"] == start]
        switch, seed_error = mean_and_error(runs["switch"])
        # This is the standard deviation of a value that lies anywhere in the last bracket.
        bracket_error = runs["resolution"].max() / math.sqrt(12)
        error = math.hypot(seed_error, bracket_error)
        measurement = evidence(
            runs, switch, error, min_p=MIN_P_AT_SMALL_ALPHA, min_steps=_MIN_STEPS
        )
        return Claim(
            name=name,
            where=where,
            statement=statement,
            quantity=f"switch from a {start} start, at the smallest alpha",
            predicted=theory.q_c(),
            relation=relation,
            tolerance=_SWITCH_TOLERANCE.value,
            reason=_SWITCH_TOLERANCE.reason,
            approximate=ROUGHLY * theory.q_c(),
            evidence=require_small_alpha(runs, measurement),
            origin=origin,
        )

    yield compare_with_q_c(
        name="q_c_exists",
        where="eq:transcendental",
        statement="The high-volatility state exists up to q_c",
        start="prepared",
        relation="=",
        origin="paper",
    )
    yield compare_with_q_c(
        name="q_c_bounds",
        where="eq:transcendental",
        statement="From a start above q_c, the oscillation is never reached",
        start="uniform",
        relation="<=",
        origin="paper",
    )
    # The paper derives only that the state needs q0 < q_c, and does not claim the converse.
    yield compare_with_q_c(
        name="q_c_switch",
        where=NOT_IN_PAPER,
        statement="From a uniform start, the oscillation is reached only well below q_c",
        start="uniform",
        relation="<",
        origin="ours",
    )


def _worst_switch_difference(bisections: pd.DataFrame, reference: pd.DataFrame) -> Evidence:
    """Returns the worst difference in the mean switch from that of `reference` at equal alpha.

    Both tables hold bisections. The means are over the seeds, and the worst difference is the one
    farthest from zero.
    """
    means = over_seeds(bisections, keys=["alpha", "p"], values=["switch"])
    reference_means = over_seeds(reference, keys=["alpha"], values=["switch"])
    pairs = means.merge(reference_means, on="alpha", suffixes=("", "_reference"))
    differences = pairs["switch"] - pairs["switch_reference"]
    errors = np.hypot(pairs["switch_error"], pairs["switch_error_reference"])
    return evidence(bisections, *worst(differences, errors))


def _finite_size_claims(bisections: pd.DataFrame, reference: pd.DataFrame) -> Iterator[Claim]:
    """Yields the claims that the switch is the same in short runs, at other p and in the solver.

    `reference` holds those of the `bisections` that have a uniform start and the usual p.
    """

    def same_switch_claim(
        *, name: str, statement: str, difference_label: str, evidence: Evidence
    ) -> Claim:
        """Returns the claim that the difference that `evidence` measures is zero."""
        return Claim(
            name=name,
            where=NOT_IN_PAPER,
            statement=statement,
            quantity=f"worst {difference_label}",
            is_extreme=True,
            predicted=0,
            tolerance=_SWITCH_TOLERANCE.value,
            reason=_SWITCH_TOLERANCE.reason,
            evidence=evidence,
            origin="ours",
            finding="The switch is not an effect of finite size",
        )

    long_minus_short = reference["switch"] - reference["switch_short"]
    yield same_switch_claim(
        name="switch_steps",
        statement="The switch does not depend on the length of the runs",
        difference_label="long runs - short runs",
        evidence=worst_deviation(reference, long_minus_short, by=("alpha",), min_steps=_MIN_STEPS),
    )
    other_bisections = bisections.drop(reference.index)
    at_other_p = other_bisections[other_bisections["start"] == "uniform"]
    yield same_switch_claim(
        name="switch_size",
        statement="The switch does not depend on p",
        difference_label="other p - usual p",
        evidence=_worst_switch_difference(at_other_p, reference),
    )
    from_solver = other_bisections[other_bisections["start"] == "solver"]
    short_reference = reference.assign(switch=reference["switch_short"])
    yield same_switch_claim(
        name="switch_solver",
        statement="The switch is the same at N = infinity",
        difference_label="solver - simulation, both with short runs",
        evidence=_worst_switch_difference(from_solver, short_reference),
    )


def _switch_falls_claim(bisections: pd.DataFrame) -> Claim:
    """Returns the claim that the switch falls like a power of alpha, and does not level off."""
    fitted = smaller_alpha_half(bisections)
    power, error = fit_power_of_alpha(fitted, fitted["switch"])
    measurement = evidence(fitted, power, error, min_p=MIN_P_AT_SMALL_ALPHA, min_alphas=3)
    return Claim(
        name="switch_falls",
        where=NOT_IN_PAPER,
        statement="The switch keeps falling with alpha",
        quantity="its fitted power of alpha, over the smaller half of the alphas",
        predicted=0,
        relation=">",
        tolerance=0.05,
        reason="a smaller power could be the approach to a constant",
        evidence=require_small_alpha(fitted, measurement),
        origin="ours",
    )


def _map_claim(*, name: str, bisections: pd.DataFrame, alpha_range: str) -> Claim:
    """Returns the claim that the map, `theory.switch`, gives the switch of short runs.

    `alpha_range` says in words which alphas the bisections cover.
    """
    map_switch = theory.switch(bisections["p"] / bisections["agents"])
    deviation = bisections["switch_short"] / map_switch - 1
    measurement = worst_deviation(
        bisections,
        deviation,
        by=("alpha",),
        min_p=MIN_P_AT_SMALL_ALPHA,
        min_steps=_MIN_STEPS_FOR_MAP,
    )
    return Claim(
        name=name,
        where=NOT_IN_PAPER,
        statement="A map of one variable gives the switch",
        quantity=f"worst switch / map - 1 in short runs, {alpha_range}",
        is_extreme=True,
        predicted=0,
        tolerance=0.1,
        reason="a tenth of the value, as for q_c",
        approximate=ROUGHLY,
        evidence=require_small_alpha(bisections, measurement),
        origin="ours",
    )


def _calm_unstable_claim(profile: pd.DataFrame) -> Claim:
    """Returns the claim that sigma far exceeds the calm state's for a range of q0 above the switch.

    `profile` holds runs at one alpha and many q0. Only those count that lie well between the
    switch and the threshold above which the calm state is stable.
    """
    alpha = float(profile["alpha"].iloc[0])
    # If the theory lacks either threshold at this alpha, the range between them is empty.
    switch = theory.switch(alpha) or math.inf
    calm_threshold = theory.calm_threshold(alpha) or 0
    runs = profile[profile["q0"].between(1.2 * switch, 0.9 * calm_threshold)]
    # `scaled_variance` is the theory's sigma^2 / alpha in the calm state.
    calm_sigma = np.sqrt(alpha * scaled_variance(alpha))
    log_ratio_by_q0 = np.log10(runs["sigma"] / calm_sigma).groupby(runs["q0"])
    # `worst` is called only for its error, which is the root mean square of all points' errors.
    _, pooled_error = worst(log_ratio_by_q0.mean(), log_ratio_by_q0.sem())
    measurement = evidence(
        runs,
        log_ratio_by_q0.mean().min(),
        pooled_error,
        min_p=MIN_P_AT_SMALL_ALPHA,
        min_steps=_MIN_STEPS,
    )
    return Claim(
        name="calm_unstable",
        where=NOT_IN_PAPER,
        statement="Between the switch and a second threshold, the calm state is unstable",
        quantity="least log10 of sigma over that of the calm state, between the two",
        is_extreme=True,
        predicted=0,
        relation=">",
        tolerance=1,
        reason="ten times the calm state's sigma",
        evidence=require_small_alpha(profile, measurement),
        origin="ours",
    )


def claims(
    switch_runs: pd.DataFrame,
    more: pd.DataFrame,
    deeper: pd.DataFrame,
    profile: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Returns a table with one row for each claim of this study, and its verdict.

    Args:
        switch_runs: The bisections from both starts, at several p, and with the solver. Its
            `attrs` hold the config.
        more: Bisections on further seeds at small alpha, which test the map.
        deeper: Bisections at a still smaller alpha.
        profile: Runs at one alpha and many q0. Without them, their claim is left out.
    """
    usual_p = switch_runs.attrs["config"]["switch"]["p"]
    at_usual_p = switch_runs[switch_runs["p"] == usual_p]
    uniform_start = at_usual_p[at_usual_p["start"] == "uniform"]
    all_seeds = pd.concat([uniform_start, more], ignore_index=True)
    all_claims = [
        *_q_c_claims(at_usual_p),
        *_finite_size_claims(switch_runs, reference=uniform_start),
        _switch_falls_claim(uniform_start),
        _map_claim(
            name="switch_map",
            bisections=all_seeds[all_seeds["alpha"] <= MAX_ALPHA_OF_MAP_TEST],
            alpha_range=f"alpha <= {MAX_ALPHA_OF_MAP_TEST}",
        ),
        _map_claim(
            name="switch_map_deeper",
            bisections=deeper,
            alpha_range="at a smaller alpha than all other runs",
        ),
    ]
    if profile is not None:
        all_claims.append(_calm_unstable_claim(profile))
    return judged(topic="The critical valuation", claims=all_claims)
