"""Claims about the stationary state, on both sides of alpha_c."""

from collections.abc import Iterator

import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.predictions import (
    FINITE_SIZE,
    PAPER_SCALE,
    ROUGHLY,
    STATIONARY,
    WELL_ABOVE,
    WELL_BELOW,
    plain,
    predicted,
)
from minority_game.pipeline.analysis.statistics import mean_and_error
from minority_game.pipeline.analysis.verdict import (
    Claim,
    Evidence,
    evidence,
    judged,
    worst,
    worst_deviation,
)
from minority_game.studies.paper.tables import in_sweep


def _gap_between_starts(runs: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """The runs at the largest |q0|, and how far their c lies above that at the smallest."""
    sizes = runs["q0"].abs()
    if not sizes.min() < theory.q_c() < sizes.max():
        return runs.iloc[:0], runs["c"].iloc[:0]
    low, high = runs[sizes == sizes.min()], runs[sizes == sizes.max()]
    pairs = high.merge(low, on=["alpha", "seed"], suffixes=("", "_low"))
    pairs["stationary"] &= pairs["stationary_low"]
    return pairs, pairs["c"] - pairs["c_low"]


def _least_gap(runs: pd.DataFrame) -> Evidence:
    pairs, gap = _gap_between_starts(runs)
    points = gap.groupby(pairs["alpha"])
    return evidence(
        pairs, points.mean().min(), worst(points.mean(), points.sem())[1], **PAPER_SCALE
    )


def _mean_bid(runs: pd.DataFrame) -> Evidence:
    by_seed = (runs["mean_bid"] ** 2).groupby(runs["seed"]).mean() ** 0.5
    return evidence(runs, *mean_and_error(by_seed), **PAPER_SCALE)


def _above(sweep: pd.DataFrame) -> Iterator[Claim]:
    runs, scope = sweep[sweep["alpha"] >= WELL_ABOVE], f"alpha >= {WELL_ABOVE}"
    for name, where in (("c", "eq:c, fig. 1"), ("phi", "fig. 2")):
        yield Claim(
            name,
            where,
            f"Above alpha_c, {name} follows from eq:c",
            f"worst {name} - theory, {scope}",
            0,
            *FINITE_SIZE,
            worst_deviation(runs, runs[name] - predicted(runs, name), **PAPER_SCALE),
            approximate=0.05,
            finding=f"Above alpha_c, the stationary theory gives {name}",
        )
    yield Claim(
        "no_memory_above",
        "figs. 1 and 2",
        "Above alpha_c, the stationary state forgets q0",
        f"worst c(largest q0) - c(smallest q0), {scope}",
        0,
        *FINITE_SIZE,
        worst_deviation(*_gap_between_starts(runs), **PAPER_SCALE),
    )
    yield Claim(
        "d_zero_above",
        "fig. 4",
        "Above alpha_c, no oscillation persists",
        f"largest d, {scope}",
        0,
        *FINITE_SIZE,
        worst_deviation(runs, runs["d"], **PAPER_SCALE),
    )
    yield Claim(
        "sigma_approx",
        "eq:sigma4, fig. 3",
        "Above alpha_c, eq:sigma4 gives sigma",
        f"worst theory / sigma - 1, {scope}",
        0,
        0.02,
        "an exact formula would be this close, as the solver is",
        worst_deviation(runs, predicted(runs, "sigma_approx") / runs["sigma"] - 1, **PAPER_SCALE),
        approximate=ROUGHLY,
        finding="Above alpha_c, a closed formula gives sigma",
        hedge="offered as an approximation",
    )
    large = sweep[sweep["alpha"] >= max(16, sweep["alpha"].max())]
    yield Claim(
        "random_limit",
        "after eq:response_explicit",
        "sigma tends to 1 at large alpha",
        "sigma - 1 at the largest alpha, 16 or more",
        0,
        0.02,
        "eq:sigma4 itself is still 0.03 short of 1 at alpha = 16",
        worst_deviation(large, large["sigma"] - 1, **PAPER_SCALE),
    )


def _claims(sweep: pd.DataFrame) -> Iterator[Claim]:
    yield from _above(sweep)
    yield Claim(
        "mean_bid",
        "eq:results_of_appendix",
        "The mean bid is zero",
        "root mean square of the mean bid, over all runs of the alpha sweep",
        0,
        *FINITE_SIZE,
        _mean_bid(sweep),
    )
    yield Claim(
        "memory_below",
        "figs. 1, 2 and 4",
        "Below alpha_c, the stationary state depends on q0",
        f"least c(largest q0) - c(smallest q0), alpha <= {WELL_BELOW}",
        0,
        *FINITE_SIZE,
        _least_gap(sweep[sweep["alpha"] <= WELL_BELOW]),
        relation=">",
    )


def claims(runs: pd.DataFrame) -> pd.DataFrame:
    return judged(STATIONARY, _claims(plain(in_sweep(runs, "alpha_sweep"))))
